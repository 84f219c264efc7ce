import type { ProcessGrid } from "@fermikit/blacs-grid";
import {
  DenseMatrix,
  diagonalizeInPlace,
  eigenvaluesInPlace,
  multiplyTriangular,
  norm,
  NotPositiveDefiniteError,
  scale,
  scaleRows,
  solveTriangular,
} from "@fermikit/dense-fm";
import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { indefiniteOverlapError } from "@fermikit/pexsi/internal";
import { csrEntry, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Channel } from "../../problem/_channels.ts";
import type { MethodOptions } from "../_method.ts";

/** The solution of H c = ε S c. */
export interface Eigenstates {
  /** Rising. */
  readonly energies: Float64Array;
  /** The columns c, if any matrix is wanted. */
  readonly vectors?: DenseMatrix;
  /** The condition number of S scaled to a unit diagonal, roughly. */
  readonly condition: number;
}

/** Diagonalises one channel on a grid. */
export function eigenstates(
  channel: Channel,
  grid: ProcessGrid,
  options: MethodOptions,
): Eigenstates {
  const { hamiltonian, overlap: S } = channel, { backend, onProgress, signal } = options;
  const scalar: Scalar = S?.scalar === "complex" ? "complex" : hamiltonian.scalar;
  const spread = (matrix: CsrMatrix): DenseMatrix =>
    fillLowerTriangle(new DenseMatrix(matrix.rows, matrix.rows, { scalar, grid, backend }), matrix);
  const H = spread(hamiltonian),
    overlap = S && spread(S),
    controls = { overlap, onProgress, signal };
  try {
    const { values, vectors } = options.matrices.length > 0
      ? diagonalizeInPlace(H, controls)
      : { values: eigenvaluesInPlace(H, controls), vectors: undefined };
    return { energies: values, vectors, condition: S ? conditionOf(S, overlap!) : 1 };
  } catch (error) {
    throw error instanceof NotPositiveDefiniteError ? indefiniteOverlapError() : error;
  }
}

/** Visits the entries of a sparse lower triangle that this rank holds, with their place in `dense`. */
export function forOwnEntries(
  dense: DenseMatrix,
  pattern: Pick<CsrMatrix, "rowStarts" | "columnIndices">,
  visit: (entry: number, place: number) => void,
): void {
  const { offset, stride } = dense.local, width = scalarWidth(dense.scalar);
  const { rowStarts, columnIndices } = pattern,
    localColumn = new Int32Array(dense.columns).fill(-1);
  dense.columnMap.indices.forEach((j, local) => localColumn[j] = local);
  dense.rowMap.indices.forEach((i, localRow) => {
    for (let k = rowStarts[i]; k < rowStarts[i + 1] && columnIndices[k] <= i; k++) {
      const column = localColumn[columnIndices[k]];
      if (column >= 0) visit(k, width * (offset + localRow + column * stride));
    }
  });
}

function fillLowerTriangle(dense: DenseMatrix, matrix: CsrMatrix): DenseMatrix {
  const { data } = dense.local, { values } = matrix, width = scalarWidth(matrix.scalar);
  forOwnEntries(dense, matrix, (k, place) => {
    data[place] = values[width * k];
    if (width === 2) data[place + 1] = values[2 * k + 1];
  });
  return dense;
}

/** Enough for an order of magnitude: a nearly dependent function dominates after one step. */
const POWER_STEPS = 5;

/** Power iteration on D⁻¹ S D⁻¹ and on its inverse, with S = L L† and D² the diagonal of S. */
function conditionOf(S: CsrMatrix, L: DenseMatrix): number {
  const D = Float64Array.from({ length: S.rows }, (_, i) => Math.sqrt(csrEntry(S, i, i).re));
  const largest = (scaling: Float64Array, apply: (x: DenseMatrix) => void): number => {
    const x = L.like({ columns: 1 }).fillRandom(1);
    for (let step = 0; step < POWER_STEPS; step++) {
      scale(x, 1 / norm(x));
      scaleRows(x, scaling);
      apply(x);
      scaleRows(x, scaling);
    }
    return norm(x);
  };
  return largest(D.map((d) => 1 / d), (x) => {
    multiplyTriangular(L, x, { operation: "adjoint" });
    multiplyTriangular(L, x);
  }) * largest(D, (x) => {
    solveTriangular(L, x);
    solveTriangular(L, x, { operation: "adjoint" });
  });
}
