import { scalarWidth } from "@fermikit/kernels";
import { type DistributedCsr, multiplyCsrVector } from "@fermikit/sparse-dbcsr-csr/csr";
import { prepareShifted, WORST_ERROR } from "./_prepare.ts";
import { SingularMatrixError } from "./errors.ts";
import { shiftedRows } from "./matrices/_rows.ts";
import { checkShift } from "./pencil/_problem.ts";
import type { LinearSolver, ShiftedMatrixOptions, SparseMatrix } from "./types.ts";

const MAX_REFINEMENTS = 5;
/** The error left after a correction is about its square, so a smaller one ends the refinement. */
const CONVERGED = 1e-9;

/**
 * Factors A − zS, for any nonsingular matrix, real or complex. Each solution is improved by
 * iterative refinement.
 *
 * @throws {SingularMatrixError} Here, or from a solve that would have fewer than six right digits.
 *
 * @example
 * ```ts
 * import { factorize } from "@fermikit/selinv";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const x = factorize(csrFromDense([[0, 2], [1, 1]])).solve(Float64Array.of(4, 3));
 * assertAlmostEquals(x[0], 1, 1e-15);
 * assertAlmostEquals(x[1], 2, 1e-15);
 * ```
 */
export function factorize(matrix: SparseMatrix, options: ShiftedMatrixOptions = {}): LinearSolver {
  const { input, factor } = prepareShifted(matrix, options);
  const { size, scalar, solve } = factor(), width = scalarWidth(scalar);
  const shifted = shiftedRows(input, checkShift(options.shift ?? 0), scalar);
  return {
    size,
    scalar,
    solve(rightHandSides) {
      const x = solve(rightHandSides);
      for (let step = 1;; step++) {
        const correction = solve(residualOf(shifted, x, rightHandSides));
        const { change, at } = applyCorrection(x, correction, width * size);
        if (change <= (step < MAX_REFINEMENTS ? CONVERGED : WORST_ERROR)) return x;
        if (step < MAX_REFINEMENTS && change < 1) continue;
        const evidence = `a relative error of ${change.toExponential(0)}`;
        throw new SingularMatrixError(evidence, Math.floor(at / width));
      }
    },
  };
}

/** B − A X on every rank. */
function residualOf(matrix: DistributedCsr, X: Float64Array, B: Float64Array): Float64Array {
  const { communicator, rowOffsets, local } = matrix, width = scalarWidth(local.scalar);
  const residual = new Float64Array(B.length), length = width * local.columns;
  const first = width * rowOffsets[communicator.rank];
  for (let start = 0; start < B.length; start += length) {
    const mine = residual.subarray(start + first, start + first + width * local.rows);
    multiplyCsrVector(local, X.subarray(start, start + length), mine);
  }
  communicator.allReduce(residual, "sum");
  return residual.map((product, k) => B[k] - product);
}

/** Adds the correction, and finds where it is largest against its column of X. */
function applyCorrection(X: Float64Array, correction: Float64Array, length: number) {
  let worst = { change: 0, at: 0 };
  for (let start = 0; start < X.length; start += length) {
    let largest = 0, step = 0, at = 0;
    for (let k = start; k < start + length; k++) {
      largest = Math.max(largest, Math.abs(X[k] += correction[k]));
      if (Math.abs(correction[k]) > step) step = Math.abs(correction[k]), at = k - start;
    }
    const change = Number.isFinite(largest) ? step && step / largest : Infinity;
    if (change > worst.change) worst = { change, at };
  }
  return worst;
}
