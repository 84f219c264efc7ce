import type { Communicator } from "@fermikit/blacs-grid";
import { scalarWidth, subview } from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import { localColumn } from "../matrix/_entries.ts";
import { asDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { Axis } from "../matrix/index_map.ts";

/** √Σ|Aᵢⱼ|², the largest column sum of |Aᵢⱼ|, the largest row sum, or the largest |Aᵢⱼ|. */
export type NormKind = "frobenius" | "one" | "infinity" | "max";

/** An entry of the largest absolute value. */
export interface LargestEntry {
  /** Its absolute value; 0 for an empty matrix, NaN if any entry is NaN. */
  readonly magnitude: number;
  /** Its row; −1 for an empty matrix. */
  readonly row: number;
  /** Its column; −1 for an empty matrix. */
  readonly column: number;
}

/**
 * A norm of the matrix, by default Frobenius's. It is NaN if an entry is.
 *
 * @example
 * ```ts
 * import { DenseMatrix, norm } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(norm(DenseMatrix.from([[1, -2], [3, 4]]), "infinity"), 7);
 * ```
 */
export function norm(A: DenseMatrix, kind: NormKind = "frobenius"): number {
  checkChoice("a norm", kind, ["frobenius", "one", "infinity", "max"]);
  if (kind === "max") return largestEntry(A).magnitude;
  if (kind === "frobenius") {
    const norms = Float64Array.of(A.kernels.norm(asDouble(A).local));
    combineNorms(norms, A.grid.communicator);
    return norms[0];
  }
  const sums = lineSums(A, kind === "one" ? "columns" : "rows", true);
  return sums.reduce((largest, sum) => Math.max(largest, sum), 0);
}

/** The entry of the largest absolute value; of several, the first in column-major order. */
export function largestEntry(A: DenseMatrix): LargestEntry {
  const rows = A.rowMap.indices, buffer = new Float64Array(rows.length);
  const best = Float64Array.of(-1, -1, -1);
  const beats = (size: number, other: number) => size > other || (size !== size && other === other);
  A.columnMap.indices.forEach((column, j) => {
    const sizes = magnitudes(A, j, buffer);
    let largest = best[0];
    for (let i = 0; i < sizes.length; i++) {
      if (sizes[i] <= largest || !beats(sizes[i], largest)) continue;
      best[0] = largest = sizes[i];
      best[1] = rows[i];
      best[2] = column;
    }
  });
  const [magnitude, row, column] = A.grid.communicator.allGather(best)
    .sort((a, b) => a[2] - b[2] || a[1] - b[1])
    .reduce((leader, other) => beats(other[0], leader[0]) ? other : leader);
  return { magnitude: Math.max(magnitude, 0), row, column };
}

/** The Euclidean norm of each column. */
export function columnNorms(A: DenseMatrix): Float64Array {
  const { kernels, local } = asDouble(A), norms = new Float64Array(A.columns);
  A.columnMap.indices.forEach((column, j) => {
    norms[column] = kernels.norm(subview(local, 0, j, local.rows, 1));
  });
  combineNorms(norms, A.grid.communicator);
  return norms;
}

/** The sum of each column, with complex numbers interleaved. */
export function columnSums(A: DenseMatrix): Float64Array {
  return lineSums(A, "columns", false);
}

/** The sum of each row, with complex numbers interleaved. */
export function rowSums(A: DenseMatrix): Float64Array {
  return lineSums(A, "rows", false);
}

function lineSums(A: DenseMatrix, axis: Axis, absolute: boolean): Float64Array {
  const width = absolute ? 1 : scalarWidth(A.scalar), rows = A.rowMap.indices;
  const sums = new Float64Array(width * A[axis]), buffer = new Float64Array(rows.length);
  A.columnMap.indices.forEach((column, j) => {
    const values = absolute ? magnitudes(A, j, buffer) : localColumn(A, j);
    for (let part = 0; part < width; part++) {
      for (let i = 0; i < rows.length; i++) {
        sums[width * (axis === "rows" ? rows[i] : column) + part] += values[width * i + part];
      }
    }
  });
  A.grid.communicator.allReduce(sums, "sum");
  return sums;
}

/** The absolute values of a local column. */
function magnitudes(A: DenseMatrix, j: number, sizes: Float64Array): Float64Array {
  const x = localColumn(A, j);
  if (A.scalar === "real") {
    for (let i = 0; i < sizes.length; i++) sizes[i] = Math.abs(x[i]);
    return sizes;
  }
  for (let i = 0; i < sizes.length; i++) {
    const re = x[2 * i], im = x[2 * i + 1], square = re * re + im * im;
    const safe = (square > 1e-280 && square < 1e280) || (re === 0 && im === 0);
    sizes[i] = safe ? Math.sqrt(square) : Math.hypot(re, im);
  }
  return sizes;
}

/** Replaces each number by the Euclidean norm of all ranks' numbers, without overflow. */
function combineNorms(norms: Float64Array, communicator: Communicator): void {
  if (communicator.size === 1) return;
  const largest = norms.map((part) => Number.isFinite(part) ? part : 0);
  communicator.allReduce(largest, "max");
  norms.forEach((part, k) => norms[k] = (part / (largest[k] || 1)) ** 2);
  communicator.allReduce(norms, "sum");
  norms.forEach((sum, k) => norms[k] = Math.sqrt(sum) * (largest[k] || 1));
}
