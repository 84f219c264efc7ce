import { together } from "@fermikit/blacs-grid";
import { loadKernels, subview, viewOf } from "@fermikit/kernels";
import { indefiniteOverlapError, judgeOverlapCondition } from "@fermikit/pexsi/internal";
import {
  add,
  addToDiagonal,
  BlockMatrix,
  extremeEigenvalues,
  norm,
  scale,
} from "@fermikit/sparse-dbcsr-csr";
import { PurificationError } from "../errors.ts";
import type { TruncatedAlgebra } from "./algebra.ts";

/** Each iteration gains a factor of 5 in the condition number, so this covers double precision. */
const MAX_ITERATIONS = 40;
/** The error of an iteration far from the end. Later ones correct it. */
const COARSE_ERROR = 1e-3;
/** Below this ‖I − Z†SZ‖ the series converges faster than the scaled iteration. */
const SERIES_RANGE = 0.35;
/** Up to here a rough bound on the condition number shows that it is harmless. */
const SMALL_CONDITION = 400;

/**
 * A sparse Z with Z†SZ = I, made more accurate on demand.
 *
 * It starts from the inverse Cholesky factors of the diagonal blocks and takes Newton–Schulz steps
 * Z ← Z p(Z†SZ). Each corrects the errors of those before, so only the last needs fine truncation.
 */
export class InverseFactor {
  /** Z. */
  matrix: BlockMatrix;
  /** A bound on ‖Z‖₂. */
  norm: number;
  /** Warnings about the overlap. */
  notes: string[] = [];
  /** ‖I − Z†SZ‖₂, as the last iteration predicts it. */
  #error = 1;
  #iterations = 0;
  readonly #S: BlockMatrix;
  readonly #overlapNorm: number;
  readonly #algebra: TruncatedAlgebra;
  readonly #tolerance: number;

  /** S has a unit diagonal. It is refused if too ill-conditioned for the tolerance. */
  constructor(
    S: BlockMatrix,
    options: { algebra: TruncatedAlgebra; tolerance: number; start?: BlockMatrix },
  ) {
    this.#S = S;
    this.#algebra = options.algebra;
    this.#tolerance = options.tolerance;
    this.#overlapNorm = extremeEigenvalues(S, { tolerance: 0.1 }).highest;
    this.matrix = options.start ?? blockInverseCholesky(S, options.algebra);
    this.norm = norm(this.matrix, "mixed");
    // A given factor is taken to be exact, until the first iteration has measured it.
    if (options.start) this.#error = 0;
  }

  /** Iterates until ‖I − Z†SZ‖₂ ≤ `target`. */
  refine(target: number): void {
    while (this.#error > target || this.#iterations === 0) {
      if (++this.#iterations > MAX_ITERATIONS) {
        throw new PurificationError("the inverse factor of the overlap does not converge", {
          steps: 0,
        });
      }
      this.#iterate(Math.max(target, Math.min(COARSE_ERROR, this.#error ** 3)));

      this.#judge();
    }
  }

  /** One step whose truncations add `allowed` / 2 to the error. */
  #iterate(allowed: number): void {
    const algebra = this.#algebra, Z = this.matrix;
    const error = allowed / 8;
    const SZ = algebra.screenedProduct(this.#S, Z, { error: error / this.norm });
    const minusG = algebra.product(Z, SZ, {
      alpha: -1,
      left: "adjoint",
      symmetry: "hermitian",
      error,
    });
    const defect = addToDiagonal(minusG, 1);
    const { lowest, highest, residual } = extremeEigenvalues(defect, {
      tolerance: 0.05,
      maxIterations: 24,
    });
    if (highest > 1 + allowed) throw indefiniteOverlapError();

    const size = Math.max(-lowest, highest) + residual;
    const step = size < SERIES_RANGE
      ? this.#series(defect, size, error)
      : scaledStep(defect, 1 - highest, 1 - lowest + residual);
    const zError = error / Math.sqrt(this.#overlapNorm);
    const change = algebra.screenedProduct(Z, step.correction, { error: zError / 2 });
    this.matrix = algebra.truncate(add(Z, change), zError);
    this.#error = step.remainder + allowed / 2;
  }

  /** (I − δ)^(−1/2) − I = δ/2 + 3δ²/8 + … */
  #series(defect: BlockMatrix, size: number, error: number): Step {
    if (size ** 2 <= error) return { correction: scale(defect, 1 / 2), remainder: size ** 2 };
    const square = this.#algebra.screenedProduct(defect, defect, { symmetry: "hermitian", error });
    return { correction: add(defect, square, { alpha: 1 / 2, beta: 3 / 8 }), remainder: size ** 3 };
  }

  /** ‖Z‖² grows toward ‖S⁻¹‖, so a nearly singular overlap shows long before the end. */
  #judge(): void {
    this.norm = norm(this.matrix, "mixed");
    const condition = () => this.#overlapNorm * this.norm ** 2;
    if (condition() * Number.EPSILON * SMALL_CONDITION <= this.#tolerance && condition() < 1e8) {
      return;
    }
    this.norm = norm(this.matrix, "spectral");
    this.notes = judgeOverlapCondition(condition(), this.#tolerance);
  }
}

/** Z ← Z + Z · correction, which leaves this much error. */
interface Step {
  readonly correction: BlockMatrix;
  readonly remainder: number;
}

/**
 * The step s ← c s (3m − s²) on the singular values s of S^(1/2) Z that brings the range of s²,
 * from `least` to `most`, nearest to 1.
 */
function scaledStep(defect: BlockMatrix, least: number, most: number): Step {
  const upper = Math.sqrt(1.02 * most);
  // A lower end any nearer to 0 would fold the largest values back to where truncation drowns them.
  const lower = Math.sqrt(Math.max(least, 0.01 * most));
  const m = (lower ** 2 + lower * upper + upper ** 2) / 3;
  const [ends, peak] = [lower * (3 * m - lower ** 2), 2 * m ** 1.5];
  const c = Math.sqrt(2 / (ends ** 2 + peak ** 2));
  return {
    correction: addToDiagonal(scale(defect, c), c * (3 * m - 1) - 1),
    remainder: (c * peak) ** 2 - 1,
  };
}

function blockInverseCholesky(S: BlockMatrix, algebra: TruncatedAlgebra): BlockMatrix {
  const { layout, scalar } = S, kernels = loadKernels(algebra.options.backend);
  const blocks = together(
    layout.grid.communicator,
    () =>
      [...S.blocks()].filter(({ row, column }) => row === column).map((block) => {
        const size = layout.rows.sizes[block.row], values = Float64Array.from(block.values);
        const U = viewOf(values, { rows: size, columns: size, scalar });
        if (kernels.potrf("upper", U) >= 0) throw indefiniteOverlapError();
        kernels.trtri("upper", "general", U);
        for (let j = 1; j < size; j++) kernels.scale(0, subview(U, j, j - 1, size - j, 1));
        return { ...block, values };
      }),
  );
  return BlockMatrix.fromBlocks(layout, blocks, { scalar });
}
