import { addToDiagonal, type BlockMatrix, scale, trace } from "@fermikit/sparse-dbcsr-csr";
import { PurificationError } from "../errors.ts";
import type { TruncatedAlgebra } from "../frame/algebra.ts";
import { evaluateMatrix, type Interval, type Polynomial } from "./polynomials.ts";

/** One step of a purification, X ← p(X). */
export interface PurificationStep {
  /** `"gap"` is the coarse pass that finds the gap, `"projector"` the accurate one. */
  readonly stage: "gap" | "projector";
  /** Steps before this one, of both stages. */
  readonly step: number;
  /** Which polynomial was applied. */
  readonly polynomial: "x²" | "2x − x²";
  /** The factor by which the spectrum was stretched before; 1 without acceleration. */
  readonly stretch: number;
  /** tr X after the step. */
  readonly trace: number;
  /** tr(X − X²) before the step. */
  readonly idempotencyError: number;
  /** The norm of the error that truncation was allowed. */
  readonly truncation: number;
  /** The entries of X that are stored after the step, on all ranks. */
  readonly entries: number;
}

/** The limits of a purification, and who watches it. */
export interface RunLimits {
  /** The most squarings, of both stages together. */
  readonly maxMultiplications?: number;
  /** Called after each step. */
  readonly onStep?: (step: PurificationStep) => void;
}

/** Ample for the smallest gap that double precision resolves. */
const MAX_MULTIPLICATIONS = 1000;
/** The numbers that one rank may hold of one iterate: 2 GB. */
const MAX_VALUES = 2 ** 28;

/** The iterates X of all channels, which take the same polynomials, and the count of the steps. */
export class Run {
  iterates: readonly BlockMatrix[] = [];
  steps = 0;

  constructor(readonly algebra: TruncatedAlgebra, readonly limits: RunLimits) {}

  /** Maps the spectra to [0, 1], with the lowest levels at 1. */
  start(operators: readonly BlockMatrix[], [lower, upper]: Interval): void {
    const width = upper - lower;
    this.iterates = operators.map((F) => addToDiagonal(scale(F, -1 / width), upper / width));
  }

  /** The squares of the iterates, for a step that may be wrong by `error`. */
  squares(error: number): BlockMatrix[] {
    const { maxMultiplications = MAX_MULTIPLICATIONS } = this.limits;
    if (this.steps >= maxMultiplications) {
      throw this.fail(`it has not converged after ${this.steps} multiplications`);
    }
    this.algebra.options.signal?.throwIfAborted();
    return this.iterates.map((X) =>
      this.algebra.screenedProduct(X, X, { symmetry: "hermitian", error: error / 2 })
    );
  }

  advance(
    squares: readonly BlockMatrix[],
    step: Polynomial & { stage: PurificationStep["stage"]; error: number; stepsLeft: number },
  ): void {
    const { stage, error, stretch } = step, before = this.iterates;
    this.iterates = before.map((X, c) =>
      this.algebra.truncate(evaluateMatrix(step, X, squares[c]), error / 2)
    );
    const { communicator } = before[0].layout.grid;
    const lengths = this.iterates.map((X) => X.storage.values.length);
    if (
      communicator.allReduceNumber(lengths.reduce((a, b) => Math.max(a, b)), "max") > MAX_VALUES
    ) {
      throw this.fail("the matrices fill more than 2 GB on a rank, as they do without a wide gap");
    }
    const stored = communicator.allReduceNumber(sum(lengths), "sum");
    this.limits.onStep?.({
      stage,
      step: this.steps,
      polynomial: step.lowers ? "x²" : "2x − x²",
      stretch,
      trace: sum(traces(this.iterates)),
      idempotencyError: sum(traces(before)) - sum(traces(squares)),
      truncation: error,
      entries: stored / (before[0].scalar === "complex" ? 2 : 1),
    });
    const done = ++this.steps;
    this.algebra.options.onProgress?.({
      stage: "purification",
      done,
      total: done + step.stepsLeft,
    });
  }

  fail(cause: string): PurificationError {
    return new PurificationError(cause, { steps: this.steps });
  }
}

export function traces(matrices: readonly BlockMatrix[]): number[] {
  return matrices.map((X) => trace(X).re);
}

/** Σ weight · value; the weights are 1 unless given. */
export function sum(values: readonly number[], weights?: readonly number[]): number {
  return values.reduce((total, value, c) => total + value * (weights?.[c] ?? 1), 0);
}
