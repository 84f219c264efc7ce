import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { KPoint, PeriodicMatrix } from "../types.ts";
import { forEachEntry, ImageBuilder } from "./_images.ts";
import { phaseOf } from "./bloch_sum.ts";

/** The options of {@linkcode toRealSpace}. */
export interface RealSpaceOptions {
  /** The result has the union of these patterns, usually those of H and S, and the diagonal. */
  readonly patterns: readonly PeriodicMatrix[];
  /** Whether each point stands for −k too, with P(−k) = P(k)*. The result is then real. */
  readonly timeReversal?: boolean;
}

/** Adds (cos + i sin) P to `sum`, on the pattern of `sum`. */
function accumulate(sum: CsrMatrix, P: CsrMatrix, cos: number, sin: number): void {
  for (let i = 0; i < sum.rows; i++) {
    let q = P.rowStarts[i];
    const end = P.rowStarts[i + 1];
    for (let p = sum.rowStarts[i]; p < sum.rowStarts[i + 1]; p++) {
      while (q < end && P.columnIndices[q] < sum.columnIndices[p]) q++;
      if (q === end || P.columnIndices[q] !== sum.columnIndices[p]) continue;
      const re = P.scalar === "real" ? P.values[q] : P.values[2 * q];
      const im = P.scalar === "real" ? 0 : P.values[2 * q + 1];
      if (sum.scalar === "real") sum.values[p] += cos * re - sin * im;
      else {
        sum.values[2 * p] += cos * re - sin * im;
        sum.values[2 * p + 1] += sin * re + cos * im;
      }
    }
  }
}

/**
 * P(R) = Σ w exp(−2πi k·R) P(k), the inverse of a Bloch sum. On a mesh too coarse to tell two
 * images apart, both get the value that the corresponding supercell has.
 */
export function toRealSpace(
  points: readonly (KPoint & { readonly matrix: CsrMatrix })[],
  options: RealSpaceOptions,
): PeriodicMatrix {
  const fail = (cause: string): Error => new RangeError(`Cannot go back to real space: ${cause}`);
  if (points.length === 0) throw fail("there are no k-points");
  const size = points[0].matrix.rows;
  const sizes = [
    ...points.map(({ matrix }) => matrix.rows),
    ...options.patterns.map((M) => M.size),
  ];
  const other = sizes.find((order) => order !== size);
  if (other !== undefined) {
    throw fail(`the orders ${size} and ${other} differ, pass one model's matrices`);
  }

  const real = options.timeReversal ||
    points.every(({ k, matrix }) =>
      matrix.scalar === "real" && k.every((x) => Number.isInteger(2 * x))
    );
  const builder = new ImageBuilder({ size, scalar: real ? "real" : "complex" }, { fail });
  for (let i = 0; i < size; i++) builder.add(builder.image(0, 0, 0), i, i, 0);
  for (const image of options.patterns.flatMap(({ images }) => images)) {
    const number = builder.image(...image.cell);
    forEachEntry(image, (row, column) => builder.add(number, row, column, 0));
  }
  const result = builder.finish();
  for (const { k, weight, matrix } of points) {
    for (const image of result.images) {
      const [cos, sin] = phaseOf(k, image.cell);
      accumulate(image.matrix, matrix, weight * cos, -weight * sin);
    }
  }
  return result;
}
