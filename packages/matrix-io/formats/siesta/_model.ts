// What HSX and TSHS files share: rows over a supercell of images, and the spin components.

import type { ByteReader } from "../../bytes/byte_reader.ts";
import { ImageBuilder } from "../../periodic/_images.ts";
import { periodicIfCoupled } from "../../system/_layout.ts";
import type { Layout, PeriodicMatrix, Triple } from "../../types.ts";
import { checkFinite, rebase } from "../_assemble.ts";
import { checkSize, type Header } from "../_format.ts";
import { readIntegerRecord, readRowRecords } from "./_records.ts";

/** Column c is orbital c mod size of image ⌊c / size⌋. */
export interface Pattern {
  readonly size: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

const SPINS = { 1: "paired", 2: "collinear", 4: "spinor", 8: "spinor" } as const;

/** The header of a file with this many orbitals and spin components. */
export function headerOf(bytes: ByteReader, size: number, components: number): Header {
  const spin = SPINS[components as keyof typeof SPINS];
  if (!spin) throw bytes.fail(`it claims ${components} spin components, not 1, 2, 4 or 8`);
  checkSize(bytes, size, size, size);
  const rows = spin === "spinor" ? 2 * size : size, scalar = spin === "spinor" ? "complex" : "real";
  return {
    rows,
    columns: rows,
    scalar,
    spin,
    unit: "rydberg",
    role: "hamiltonian",
    hasOverlap: true,
    notes: [],
  };
}

/** Takes the electron count and kT from a record, where they start at byte `at`. */
export function takeFilling(header: Header, record: DataView, at: number): void {
  const [electrons, kT] = [at, at + 8].map((offset) => record.getFloat64(offset, true));
  // SIESTA sums the valence charges in floating point, and can miss a whole number by one bit.
  if (electrons > 0 && Number.isFinite(electrons)) {
    header.electrons = Number(electrons.toPrecision(14));
  }
  if (kT >= 0 && Number.isFinite(kT)) header.kT = kT;
  if (at === 0) return;
  const fermiLevel = record.getFloat64(at - 8, true);
  if (Number.isFinite(fermiLevel)) header.fermiLevel = fermiLevel;
}

/** Takes the run's mesh from its 3 × 3 matrix and displacement, if it is a plain one through Γ. */
export function takeMesh(header: Header, record: DataView): void {
  const matrix = new Int32Array(record.buffer, 0, 9);
  const shifted = [36, 44, 52].some((offset) => record.getFloat64(offset, true) !== 0);
  if (!shifted && matrix.every((entry, p) => p % 4 === 0 ? entry > 0 : entry === 0)) {
    header.kmesh = [matrix[0], matrix[4], matrix[8]];
  }
}

/** Takes the atoms' orbital ranges from the last orbital of each. */
export function takeAtoms(bytes: ByteReader, header: Header, lasts: Int32Array): void {
  const offsets = new Int32Array(lasts.length + 1), factor = header.spin === "spinor" ? 2 : 1;
  offsets.set(lasts.map((last) => factor * last), 1);
  if (offsets[lasts.length] !== header.rows || lasts.some((_, a) => offsets[a] > offsets[a + 1])) {
    throw bytes.fail(`the atoms do not share out the ${header.rows} orbitals, the file is damaged`);
  }
  header.atomOffsets = offsets;
}

/** The row pointers, from the record of entries per row. */
export async function readStarts(bytes: ByteReader, size: number): Promise<Int32Array> {
  const counts = await readIntegerRecord(bytes, "the row lengths", size);
  if (counts.some((count) => count < 0)) {
    throw bytes.fail("a row has a negative length, the file is damaged");
  }
  checkSize(bytes, size, size, counts.reduce((sum, count) => sum + count, 0));
  const starts = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) starts[i + 1] = starts[i] + counts[i];
  return starts;
}

export async function readPattern(
  bytes: ByteReader,
  starts: Int32Array,
  images: number,
): Promise<Pattern> {
  const size = starts.length - 1;
  const columns = await readRowRecords(bytes, starts, {
    type: Int32Array,
    what: "the column indices",
  });
  rebase(bytes, columns, 1, size * images);
  return { size, starts, columns };
}

/** The values of `count` matrices on the pattern. */
export async function readValues(
  bytes: ByteReader,
  { starts }: Pattern,
  { count, double, what }: { count: number; double: boolean; what: string },
): Promise<Float64Array[]> {
  const matrices: Float64Array[] = [];
  while (matrices.length < count) {
    const values = double
      ? await readRowRecords(bytes, starts, { type: Float64Array, what })
      : new Float64Array(await readRowRecords(bytes, starts, { type: Float32Array, what }));
    checkFinite(bytes, values);
    matrices.push(values);
  }
  return matrices;
}

/** The lattice vectors in an array of three integers per image. */
export function toCells(offsets: Int32Array): Triple[] {
  return Array.from(
    { length: offsets.length / 3 },
    (_, m) => [offsets[3 * m], offsets[3 * m + 1], offsets[3 * m + 2]],
  );
}

/** The model, from one array of values for each spin component of H and one for S. */
export function assemble(
  bytes: ByteReader,
  { size, starts, columns }: Pattern,
  { h, s, cells }: { h: Float64Array[]; s: Float64Array; cells: readonly Triple[] },
): Layout {
  const spinor = h.length > 2;
  const build = (
    shape: { scalar: "real" | "complex"; perEntry: number },
    add: (builder: ImageBuilder, image: number, i: number, j: number, p: number) => void,
  ): PeriodicMatrix => {
    const capacity = shape.perEntry * columns.length, sign = spinor ? -1 : 1;
    const builder = new ImageBuilder({
      size: spinor ? 2 * size : size,
      scalar: shape.scalar,
      capacity,
    }, bytes);
    const numbers = new Int32Array(cells.length).fill(-1);
    for (let i = 0; i < size; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const m = (columns[p] / size) | 0;
        if (numbers[m] < 0) {
          numbers[m] = builder.image(sign * cells[m][0], sign * cells[m][1], sign * cells[m][2]);
        }
        add(builder, numbers[m], i, columns[p] - m * size, p);
      }
    }
    return builder.finish();
  };

  if (!spinor) {
    const [overlap, ...hamiltonians] = [s, ...h].map((values) =>
      build(
        { scalar: "real", perEntry: 1 },
        (builder, image, i, j, p) => builder.add(image, i, j, values[p]),
      )
    );
    return periodicIfCoupled({ hamiltonians, overlap });
  }
  // A stored row is a column of the matrix: the entry is ⟨j, R| H |i, 0⟩ = ⟨j, 0| H |i, −R⟩.
  // Spin is the fastest index. Four components are the same as eight with h₅ = h₆ = 0, h₇ = h₃, h₈ = h₄.
  const full = h.length === 8;
  const hamiltonian = build({ scalar: "complex", perEntry: 4 }, (builder, image, i, j, p) => {
    builder.add(image, 2 * j, 2 * i, h[0][p], full ? h[4][p] : 0);
    builder.add(image, 2 * j, 2 * i + 1, h[2][p], -h[3][p]);
    builder.add(image, 2 * j + 1, 2 * i, h[full ? 6 : 2][p], h[full ? 7 : 3][p]);
    builder.add(image, 2 * j + 1, 2 * i + 1, h[1][p], full ? h[5][p] : 0);
  });
  const overlap = build({ scalar: "real", perEntry: 2 }, (builder, image, i, j, p) => {
    builder.add(image, 2 * j, 2 * i, s[p]);
    builder.add(image, 2 * j + 1, 2 * i + 1, s[p]);
  });
  return periodicIfCoupled({ hamiltonians: [hamiltonian], overlap });
}
