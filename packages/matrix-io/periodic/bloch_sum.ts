import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { PeriodicMatrix, Triple } from "../types.ts";
import { countEntries, forEachEntry } from "./_images.ts";

/** cos and sin of 2π k·R, exact where k·R is a multiple of a quarter. */
export function phaseOf(k: Triple, cell: Triple): [number, number] {
  const product = k[0] * cell[0] + k[1] * cell[1] + k[2] * cell[2];
  const turns = product - Math.round(product), angle = 2 * Math.PI * turns;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return Number.isInteger(4 * turns) ? [Math.round(cos), Math.round(sin)] : [cos, sin];
}

/**
 * M(k) = Σ exp(+2πi k·R) M(R), with k in reduced coordinates. The pattern is the same at every k.
 * The result is real if the model is and 2k is a vector of integers.
 *
 * @example The band of a chain, −2 cos 2πk
 * ```ts
 * import { blochSum, type PeriodicMatrix } from "@fermikit/matrix-io";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const matrix = csrFromDense([[-1]]);
 * const chain: PeriodicMatrix = {
 *   size: 1,
 *   scalar: "real",
 *   images: [{ cell: [1, 0, 0], matrix }, { cell: [-1, 0, 0], matrix }],
 * };
 * assertEquals(blochSum(chain, [0.5, 0, 0]).values[0], 2);
 * ```
 */
export function blochSum(matrix: PeriodicMatrix, k: Triple): CsrMatrix {
  if (k.length !== 3 || !k.every(Number.isFinite)) {
    throw new RangeError(`Cannot form a Bloch sum at k = (${k}): give three finite numbers`);
  }
  const real = matrix.scalar === "real" && k.every((x) => Number.isInteger(2 * x));
  const entries = countEntries(matrix);
  const rowIndices = new Int32Array(entries), columnIndices = new Int32Array(entries);
  const values = new Float64Array(real ? entries : 2 * entries);
  let p = 0;
  for (const image of matrix.images) {
    const [cos, sin] = phaseOf(k, image.cell);
    forEachEntry(image, (row, column, re, im) => {
      if (real) values[p] = cos * re;
      else {
        values[2 * p] = cos * re - sin * im;
        values[2 * p + 1] = sin * re + cos * im;
      }
      rowIndices[p] = row;
      columnIndices[p++] = column;
    });
  }
  const shape = {
    rows: matrix.size,
    columns: matrix.size,
    scalar: real ? "real" : "complex",
  } as const;
  return csrFromTriplets({ ...shape, rowIndices, columnIndices, values });
}
