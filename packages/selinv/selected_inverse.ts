import {
  type CsrMatrix,
  type CsrPattern,
  type DistributedCsr,
  gatherCsr,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { CAREFUL_GROWTH_LIMIT, prepareShifted, WORST_ERROR } from "./_shifted_matrix.ts";
import { SingularMatrixError } from "./errors.ts";
import { transposedValues } from "./matrices/_routing.ts";
import { isDistributed } from "./matrices/_rows.ts";
import type { ShiftedMatrixOptions, SparseMatrix } from "./types.ts";

/** The result of {@linkcode selectedInverse}. */
export interface SelectedInverse<M extends SparseMatrix = CsrMatrix> {
  /** (A − zS)⁻¹ on the patterns of A and S, their transposes and the diagonal. */
  readonly inverse: M;
  /** The entries of one triangle of the factor, with its diagonal and padding. */
  readonly factorNonzeros: number;
  /** The kernels used. */
  readonly backend: "wasm" | "native";
  /** The wall time of each stage. */
  readonly seconds: { readonly analyze: number; readonly factor: number; readonly invert: number };
}

/**
 * The entries of (A − zS)⁻¹ where A or S has entries, for any nonsingular matrix, real or complex.
 * The result is distributed if A is, and is checked against the diagonal of A A⁻¹ = I.
 *
 * @throws {SingularMatrixError} If fewer than six digits would be right.
 *
 * @example A zero diagonal is no obstacle
 * ```ts
 * import { selectedInverse } from "@fermikit/selinv";
 * import { csrEntry, csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { inverse } = selectedInverse(csrFromDense([[0, 4], [4, 0]]));
 * assertAlmostEquals(csrEntry(inverse, 0, 1).re, 0.25, 1e-15);
 * ```
 */
export function selectedInverse<M extends SparseMatrix>(
  matrix: M,
  options: ShiftedMatrixOptions = {},
): SelectedInverse<M extends DistributedCsr ? DistributedCsr : CsrMatrix> {
  const started = performance.now();
  const { pencil, shift, shifted } = prepareShifted(matrix, options);
  const analyzed = performance.now();
  const factorization = pencil.factor(shift, { ...options, growthLimit: CAREFUL_GROWTH_LIMIT });
  const factored = performance.now();
  const packed = factorization.selectedInverse(options);
  const inverted = performance.now();
  pencil.release();

  const rows = shifted.communicator.size > 1
    ? pencil.toDistributed(packed, shifted.rowOffsets)
    : { ...shifted, local: pencil.toCsr(packed) };
  checkInverse(shifted, rows, pencil.pattern);
  const inverse = isDistributed(matrix) ? rows : gatherCsr(rows);
  return {
    inverse: inverse as M extends DistributedCsr ? DistributedCsr : CsrMatrix,
    factorNonzeros: pencil.analysis.factorNonzeros,
    backend: pencil.backend,
    seconds: {
      analyze: (analyzed - started) / 1000,
      factor: (factored - analyzed) / 1000,
      invert: (inverted - factored) / 1000,
    },
  };
}

/** Σⱼ A(i,j) Z(j,i) = 1 needs only selected entries. The size of its terms shows the conditioning. */
function checkInverse(matrix: DistributedCsr, inverse: DistributedCsr, pattern: CsrPattern): void {
  const { communicator, rowOffsets, local: { rows, rowStarts, values: A, scalar } } = matrix;
  const Z = transposedValues(inverse, pattern), complex = scalar === "complex";
  let worst = { error: 0, row: 0 };
  for (let i = 0; i < rows; i++) {
    let re = 0, im = 0, size = 0;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const a = complex ? A[2 * k] * Z[2 * k] - A[2 * k + 1] * Z[2 * k + 1] : A[k] * Z[k];
      const b = complex ? A[2 * k] * Z[2 * k + 1] + A[2 * k + 1] * Z[2 * k] : 0;
      re += a;
      im += b;
      size += Math.abs(a) + Math.abs(b);
    }
    const sum = Math.abs(re - 1) + Math.abs(im) + Number.EPSILON * size, error = sum < 1 ? sum : 1;
    if (error > worst.error) worst = { error, row: rowOffsets[communicator.rank] + i };
  }
  for (const { error, row } of communicator.allGatherValue(worst)) {
    if (error <= WORST_ERROR) continue;
    throw new SingularMatrixError(row, `a relative error of ${error.toExponential(0)}`);
  }
}
