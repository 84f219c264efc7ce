// What the one-call functions have in common.

import type { RunControls } from "@fermikit/blacs-grid";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Analysis } from "./analysis/mod.ts";
import { fillPattern, patternOf, type Rows, rowsOf } from "./matrices/_rows.ts";
import { isSymmetric } from "./matrices/_symmetry.ts";
import { factorStably } from "./pencil/_factorization.ts";
import { checkShift, loadProblem, type Problem } from "./pencil/_problem.ts";
import { planFor } from "./pencil/_setup.ts";
import type { Factorization, PencilOptions, ShiftedMatrixOptions, SparseMatrix } from "./types.ts";

/** Less than a pencil accepts by default, for the sake of accuracy. */
const GROWTH_LIMIT = 1e3;
/** For a second attempt, at the price of more fill. */
export const STRICT_GROWTH_LIMIT = 10;
/** A result with a larger relative error is refused. */
export const WORST_ERROR = 1e-6;

/** Checked input. The rows fill the pattern, and are spread over the ranks that will factor. */
export interface Input extends Rows {
  readonly pattern: CsrPattern;
}

/** Checks the matrices and brings them to one pattern and distribution. Collective. */
export function prepareInput(
  hamiltonian: SparseMatrix,
  { overlap, communicator }: PencilOptions & RunControls & { readonly overlap?: SparseMatrix },
): Input {
  const rows = rowsOf({ hamiltonian, overlap }, communicator), own = rows.hamiltonian.communicator;
  if (communicator && (communicator.size !== own.size || communicator.rank !== own.rank)) {
    throw new RangeError(
      `Cannot work on ${communicator.size} ranks with a matrix that is spread over ${own.size} ` +
        `others: leave out "communicator"`,
    );
  }
  const pattern = patternOf(rows);
  return { ...fillPattern(rows, pattern), pattern };
}

/** A − zS, ready to be factored. */
export interface ShiftedMatrix {
  readonly input: Input;
  readonly analysis: Analysis;
  readonly problem: Problem;
  factor(growthLimit?: number): Factorization;
}

/** Checks A and S, finds their symmetry and analyzes them. Collective. */
export function prepareShifted(matrix: SparseMatrix, options: ShiftedMatrixOptions): ShiftedMatrix {
  const { shift = 0 } = options;
  checkShift(shift);
  const input = prepareInput(matrix, options), { hamiltonian, overlap, pattern } = input;
  const symmetric = () => [hamiltonian, overlap].every((A) => !A || isSymmetric(A, pattern));
  const symmetry = options.symmetry ?? (symmetric() ? "symmetric" : "general");
  const { plan, analysis } = planFor(pattern, hamiltonian.communicator, options);
  const problem = loadProblem(plan, input, symmetry, "real");
  const factor = (growthLimit = GROWTH_LIMIT) =>
    factorStably(problem, shift, { ...options, growthLimit });
  return { input, analysis, problem, factor };
}
