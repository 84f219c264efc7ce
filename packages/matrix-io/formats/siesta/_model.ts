// What HSX and TSHS files share: rows over a supercell of images, and the spin components.

import { MAX_CELL } from "../../_limits.ts";
import type { ByteReader } from "../../bytes/byte_reader.ts";
import { periodicIfCoupled } from "../../system/_layout.ts";
import type { Layout, Triple } from "../../types.ts";
import { checkFinite, rebase } from "../_assemble.ts";
import { checkSize, type Header } from "../_format.ts";
import { arrange, type Pattern } from "./_arrange.ts";
import { readIntegerRecord, readRowRecords } from "./_records.ts";
import { spinorModel } from "./_spinor.ts";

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
  pattern: Pattern,
  { h, s, cells }: { h: Float64Array[]; s: Float64Array; cells: readonly Triple[] },
): Layout {
  const far = cells.find((cell) => cell.some((r) => Math.abs(r) > MAX_CELL));
  if (far) throw bytes.fail(`the lattice vector (${far}) is beyond the limit of ${MAX_CELL}`);
  const toMatrix = arrange(bytes, pattern, cells);
  const model = { hamiltonians: h.map(toMatrix), overlap: toMatrix(s) };
  return periodicIfCoupled(h.length > 2 ? spinorModel(model.hamiltonians, model.overlap) : model);
}
