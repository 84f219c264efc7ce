import type { RunControls } from "@fermikit/blacs-grid";
import type { CsrPattern, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { prepareInput } from "./_prepare.ts";
import { asymmetryOf } from "./matrices/_symmetry.ts";
import { countLevels } from "./pencil/_count.ts";
import { checkShift, loadProblem, type Problem } from "./pencil/_problem.ts";
import { planFor } from "./pencil/_setup.ts";
import type { PencilOptions, SparseMatrix } from "./types.ts";

/** Options of {@linkcode inertia}. */
export interface InertiaOptions extends Omit<PencilOptions, "symmetry">, RunControls {
  /** The energies below which to count. */
  readonly shifts: ArrayLike<number>;
  /** S, positive definite. Default: the identity. */
  readonly overlap?: SparseMatrix;
}

/** The result of {@linkcode inertia}, with one item for each shift. */
export interface InertiaCounts {
  /** The shifts asked for. */
  readonly shifts: number[];
  /** The levels strictly below each, without those on it. No spin factor. */
  readonly counts: number[];
  /** Whether a level lies within the nudge of the shift. */
  readonly onLevel: boolean[];
  /** Zero, unless poor pivots made it necessary to count this far to either side. */
  readonly nudges: number[];
  /** The kernels used. */
  readonly backend: "wasm" | "native";
  /** A line for each shift that lies on a level. */
  readonly notes: string[];
}

/** Entries may miss their mirror images by this fraction of their row's largest. */
const HERMITIAN_TOLERANCE = 1e-10;

/**
 * Counts the levels of H c = ε S c below each shift, without computing any. H and S are real
 * symmetric or complex Hermitian.
 *
 * @example A shift on a level is flagged
 * ```ts
 * import { inertia } from "@fermikit/selinv";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const { counts, onLevel } = inertia(csrFromDense([[0, 1], [1, 0]]), { shifts: [0, 1, 2] });
 * assertEquals(counts, [1, 1, 2]);
 * assertEquals(onLevel, [false, true, false]);
 * ```
 */
export function inertia(hamiltonian: SparseMatrix, options: InertiaOptions): InertiaCounts {
  if (typeof options?.shifts?.length !== "number") {
    throw new RangeError(`Cannot count levels without "shifts": pass a list of energies`);
  }
  const shifts = Array.from(options.shifts);
  shifts.forEach(checkShift);
  const input = prepareInput(hamiltonian, options), { overlap, pattern } = input;
  const { communicator } = input.hamiltonian;
  checkHermitian(input.hamiltonian, pattern, "the Hamiltonian");
  if (overlap) checkHermitian(overlap, pattern, "the overlap");
  const { plan } = planFor(pattern, communicator, options);
  if (overlap) {
    checkDefinite(
      loadProblem(plan, { hamiltonian: overlap, overlap: undefined }, "hermitian", "real"),
    );
  }
  const problem = loadProblem(plan, input, "hermitian", "real");

  const results = shifts.map((shift, k) => {
    if (communicator.size === 1) options.signal?.throwIfAborted();
    const result = countLevels(problem, shift);
    options.onProgress?.({ stage: "inertia", done: k + 1, total: shifts.length });
    return result;
  });
  return {
    shifts,
    counts: results.map(({ count }) => count),
    onLevel: results.map(({ onLevel }) => onLevel),
    nudges: results.map(({ nudge }) => nudge),
    backend: plan.setting.kernels.name,
    notes: results.filter(({ onLevel }) => onLevel).map(({ shift, multiplicity, nudge }) =>
      `${multiplicity === 1 ? "A level lies" : `${multiplicity} levels lie`} within ` +
      `${nudge.toExponential(1)} of the shift ${shift}; the count is of the levels below that`
    ),
  };
}

function checkHermitian(matrix: DistributedCsr, pattern: CsrPattern, name: string): void {
  const { defect, row, column } = asymmetryOf(matrix, pattern, true);
  if (defect <= HERMITIAN_TOLERANCE) return;
  throw new RangeError(
    `Cannot count levels: ${name} is not Hermitian, entry (${row}, ${column}) misses its mirror ` +
      `image by ${defect.toExponential(1)} of the row's largest, pass its Hermitian part`,
  );
}

function checkDefinite(overlap: Problem): void {
  const { count, multiplicity, nudge } = countLevels(overlap, 0);
  if (count + multiplicity === 0) return;
  const fault = count > 0
    ? `is not positive definite (negative eigenvalues: ${count})`
    : `is nearly singular (eigenvalues below ${nudge.toExponential(0)}: ${multiplicity})`;
  throw new RangeError(
    `Cannot count levels: the overlap ${fault}, check the basis and that H and S are not swapped`,
  );
}
