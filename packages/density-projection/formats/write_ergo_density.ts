import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { checkDensities } from "../_check_densities.ts";
import { checkShells, type Shell, shellOffsets, shellSize } from "../basis/shell.ts";
import {
  denseCount,
  type ErgoDensity,
  type ErgoStorage,
  HEADER_BYTES,
  INTEGER_FIELDS,
  MAX_FILE_BYTES,
  MAX_PRIMITIVES,
  REAL_FIELDS,
  recordBytes,
  STORAGE_KINDS,
  VERSION,
} from "./_ergo_layout.ts";

/** Options of {@linkcode writeErgoDensity}. */
export interface WriteErgoOptions {
  /** Default: the triangle or triplets, whichever is shorter. */
  readonly storage?: ErgoStorage;
}

/** Ergo itself stores no triangles from this order on. */
const TRIANGLE_LIMIT = 22000;

/**
 * The bytes of a density file that Ergo can start from: little-endian, in double precision.
 *
 * @example Writing and reading back
 * ```ts
 * import { readErgoDensity, writeErgoDensity } from "@fermikit/density-projection";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const bytes = writeErgoDensity({
 *   shells: [{ center: [0, 0, 0], angularMomentum: 0, exponents: [1], coefficients: [0.7127] }],
 *   densities: [csrFromDense([[2]])],
 * });
 * assertEquals((await readErgoDensity(bytes)).densities[0].values[0], 2);
 * ```
 */
export function writeErgoDensity(file: ErgoDensity, options: WriteErgoOptions = {}): Uint8Array {
  const { shells, densities } = file;
  checkWritable(shells);
  const offsets = shellOffsets(shells);
  const n = offsets[shells.length];
  checkDensities(densities, n);

  const counts = densities.map(upperCount);
  const shorter = n < TRIANGLE_LIMIT && 8 * denseCount("triangle", n) < 16 * counts[0];
  const { storage = shorter ? "triangle" : "triplets" } = options;
  if (!STORAGE_KINDS.includes(storage)) {
    throw new RangeError(
      `Cannot store matrices as "${storage}": choose ${STORAGE_KINDS.join(", ")}`,
    );
  }
  const [first, second = 0] = counts.map((count) =>
    storage === "triplets" ? 16 * count : 8 * denseCount(storage, n)
  );
  const start = HEADER_BYTES + shells.length * recordBytes(8);
  const total = start + first + second;
  if (total > MAX_FILE_BYTES) {
    throw new RangeError(
      `Cannot write a density file of ${total} bytes: the limit is ${MAX_FILE_BYTES}, store a sparser matrix as triplets`,
    );
  }

  const bytes = largeArray(Uint8Array, total), view = new DataView(bytes.buffer);
  [VERSION, STORAGE_KINDS.indexOf(storage) + 1, shells.length, n, densities.length]
    .forEach((value, k) => view.setInt32(4 * k, value, true));
  [first, second, total].forEach((value, k) => view.setFloat64(24 + 8 * k, value, true));
  shells.forEach((shell, s) =>
    writeShell(view, HEADER_BYTES + s * recordBytes(8), shell, offsets[s])
  );
  densities.forEach((P, m) => writeMatrix(view, start + m * first, P, storage, counts[m]));
  return bytes;
}

/** Refuses a basis that Ergo's records cannot hold. */
export function checkWritable(shells: readonly Shell[]): void {
  checkShells(shells);
  const long = shells.find((shell) => shell.exponents.length > MAX_PRIMITIVES);
  if (long) {
    throw new RangeError(
      `Cannot store a shell of ${long.exponents.length} primitives: Ergo's files hold ${MAX_PRIMITIVES}, choose another basis set`,
    );
  }
}

function writeShell(view: DataView, start: number, shell: Shell, firstFunction: number): void {
  const reals = (field: number, values: readonly number[]) =>
    values.forEach((value, k) => view.setFloat64(start + 8 * (field + k), value, true));
  const integer = (field: number, value: number) =>
    view.setInt32(start + 8 * REAL_FIELDS.end + 4 * field, value, true);
  reals(REAL_FIELDS.coefficients, shell.coefficients);
  reals(REAL_FIELDS.exponents, shell.exponents);
  reals(REAL_FIELDS.sizes, shell.primitiveSizes?.slice(0, MAX_PRIMITIVES) ?? []);
  reals(REAL_FIELDS.center, shell.center);
  integer(INTEGER_FIELDS.primitives, shell.exponents.length);
  integer(INTEGER_FIELDS.angularMomentum, shell.angularMomentum);
  integer(INTEGER_FIELDS.id, shell.id ?? 0);
  integer(INTEGER_FIELDS.functions, shellSize(shell));
  integer(INTEGER_FIELDS.first, firstFunction);
}

function upperCount({ rows, rowStarts, columnIndices }: CsrMatrix): number {
  let count = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) if (columnIndices[k] >= i) count++;
  }
  return count;
}

function writeMatrix(
  view: DataView,
  start: number,
  P: CsrMatrix,
  storage: ErgoStorage,
  count: number,
): void {
  const { rows: n, rowStarts, columnIndices, values } = P;
  for (let i = 0, written = 0; i < n; i++) {
    const rowStart = storage === "full" ? i * n : i * n - i * (i + 1) / 2;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const j = columnIndices[k];
      if (j < i && storage !== "full") continue;
      if (storage === "triplets") {
        view.setInt32(start + 4 * written, i, true);
        view.setInt32(start + 4 * (count + written), j, true);
        view.setFloat64(start + 8 * (count + written++), values[k], true);
      } else {
        view.setFloat64(start + 8 * (rowStart + j), values[k], true);
      }
    }
  }
}
