// SIESTA's .HSX, versions 0, 1 and 2.

import { MAX_POINTS } from "../../_limits.ts";
import type { ByteReader } from "../../bytes/byte_reader.ts";
import type { Layout, Triple } from "../../types.ts";
import type { BinaryFormat, Opened } from "../_format.ts";
import type { Pattern } from "./_arrange.ts";
import { inferCells } from "./_infer_cells.ts";
import {
  assemble,
  headerOf,
  readPattern,
  readStarts,
  readValues,
  takeAtoms,
  takeFilling,
  takeMesh,
  toCells,
} from "./_model.ts";
import { readIntegerRecord, readRecord, readRowRecords } from "./_records.ts";

function checkImages(bytes: ByteReader, images: number): void {
  if (!Number.isInteger(images) || images < 1 || images > MAX_POINTS) {
    throw bytes.fail(`the header gives ${images} cell images, the file is damaged`);
  }
}

async function readMatrices(
  bytes: ByteReader,
  pattern: Pattern,
  count: number,
  double: boolean,
): Promise<{ h: Float64Array[]; s: Float64Array }> {
  const h = await readValues(bytes, pattern, { count, double, what: "the Hamiltonian" });
  const [s] = await readValues(bytes, pattern, { count: 1, double, what: "the overlap" });
  return { h, s };
}

async function openVersioned(bytes: ByteReader): Promise<Opened> {
  const [version] = await readIntegerRecord(bytes, "the version", 1);
  if (version !== 1 && version !== 2) {
    throw bytes.fail(`it is an HSX file of version ${version}, and only 0, 1 and 2 are known`);
  }
  const [double] = await readIntegerRecord(bytes, "the precision", 1);
  const [atoms, size, components, species, a, b, c] = await readIntegerRecord(
    bytes,
    "the sizes",
    7,
  );
  const header = headerOf(bytes, size, components), images = a * b * c;
  checkImages(bytes, images);
  if (atoms < 1) throw bytes.fail(`the header gives ${atoms} atoms, the file is damaged`);
  takeFilling(header, await readRecord(bytes, "the cell", 96), 80);
  // Cell offsets, then for the atoms their positions, species and last orbitals.
  const geometry = await readIntegerRecord(bytes, "the geometry", 3 * images + 8 * atoms);
  takeAtoms(bytes, header, geometry.subarray(3 * images + 7 * atoms));
  for (let record = 0; record <= species; record++) await readRecord(bytes, "the species");
  if (version === 2) takeMesh(header, await readRecord(bytes, "the k-mesh", 60));
  const starts = await readStarts(bytes, size);

  const read = async (): Promise<Layout> => {
    const pattern = await readPattern(bytes, starts, images);
    const matrices = await readMatrices(bytes, pattern, components, double !== 0);
    return assemble(bytes, pattern, {
      ...matrices,
      cells: toCells(geometry.subarray(0, 3 * images)),
    });
  };
  return { header: { ...header, entries: starts[size], images }, read };
}

async function openUnversioned(bytes: ByteReader): Promise<Opened> {
  const [size, supercellSize, components, entries] = await readIntegerRecord(bytes, "the sizes", 4);
  const { rows, ...header } = headerOf(bytes, size, components), images = supercellSize / size;
  checkImages(bytes, images);
  Object.assign(header, { entries, images });

  const read = async (): Promise<Layout> => {
    const [gamma] = await readIntegerRecord(bytes, "the Γ flag", 1);
    if (!gamma) await readRecord(bytes, "the supercell's orbitals", 4 * supercellSize);
    const pattern = await readPattern(bytes, await readStarts(bytes, size), images);
    const matrices = await readMatrices(bytes, pattern, components, false);
    takeFilling(header, await readRecord(bytes, "the electron count", 16), 0);
    let cells: Triple[] | undefined;
    if (!gamma && images > 1) {
      const distances = { type: Float32Array, what: "the distance vectors", perEntry: 3 };
      cells = inferCells(pattern, await readRowRecords(bytes, pattern.starts, distances), images);
      header.notes.push(
        `${bytes.name} records no lattice; ` +
          (cells
            ? "the cell images were inferred from its distances, with the axes in the order nearest x, y, z"
            : "its distances fit none, so it is valid at Γ alone"),
      );
    }
    cells ??= new Array<Triple>(images).fill([0, 0, 0]);
    Object.assign(header, { rows });
    return assemble(bytes, pattern, { ...matrices, cells });
  };
  // The electron count comes last, so the header is left without `rows` and is not used by itself.
  return { header, read };
}

export const hsx: BinaryFormat = {
  name: "siesta-hsx",
  recognize(words) {
    if (words[0] === 4) return words[2] === 4 && words[3] === 4;
    // Version 0 starts like a record of CP2K's. If it is cut after that, CP2K's would be in row 1.
    return words[0] === 16 && words[5] === 16 && (words.length > 6 ? words[6] === 4 : words[1] > 1);
  },
  open: async (bytes) =>
    (await bytes.peek(1))[0] === 16 ? openUnversioned(bytes) : openVersioned(bytes),
};
