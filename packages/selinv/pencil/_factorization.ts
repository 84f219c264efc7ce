import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { PivotError, SingularMatrixError } from "../errors.ts";
import { factor } from "../frontal/_factor.ts";
import { invert } from "../frontal/_invert.ts";
import { solve } from "../frontal/_solve.ts";
import type { Sweep } from "../frontal/_sweep.ts";
import { delayVariables } from "../layout/_delay.ts";
import type { Factorization, FactorOptions, Shift } from "../types.ts";
import { checkPacked } from "./_packed.ts";
import { Plan } from "./_plan.ts";
import { beginSweep, frontReporter, moveProblem, type Problem } from "./_problem.ts";

const DEFAULT_GROWTH_LIMIT = 1e4;
/** A smaller pivot cannot be told from the rounding errors before it. */
const PIVOT_FLOOR = 64 * Number.EPSILON;
const MAX_ATTEMPTS = 48;
/** Delayed variables are pivoted in one dense block, on one rank. */
const MAX_DELAYED_TILE = 4096;

/**
 * Factors H − zS. Where pivots are too small, their variables move up the tree, further with each
 * attempt, and the factorization starts again. No value is ever perturbed. Collective.
 */
export function factorStably(
  problem: Problem,
  shift: Shift,
  options: FactorOptions,
): Factorization {
  const { growthLimit: growth = DEFAULT_GROWTH_LIMIT } = options;
  if (!(growth >= 10)) {
    throw new RangeError(`Cannot limit the growth to ${growth}: pass 10 or more`);
  }
  for (let attempt = 1, current = problem;; attempt++) {
    const sweep = beginSweep(current, shift, "factor"), { tree } = sweep.layout;
    const onFront = frontReporter(sweep.layout, "factor", options);
    const { rejected } = factor(sweep, { floor: PIVOT_FLOOR, growth }, onFront);
    if (rejected.length === 0) return factorizationOf(problem, current, sweep);

    const delayed = delayVariables(tree, current.plan.blockSize, rejected, 2 ** (attempt >> 1));
    if (!delayed) throw new SingularMatrixError(tree.permutation[rejected[0]], "no pivot is left");
    const widest = delayed.columnStarts.reduce(
      (most, end, s, starts) => s === 0 ? 0 : Math.max(most, end - starts[s - 1]),
      0,
    );
    if (attempt === MAX_ATTEMPTS || widest > MAX_DELAYED_TILE) {
      throw new PivotError(
        attempt,
        `${rejected.length} rows have none, in blocks of up to ${widest}`,
      );
    }
    current = moveProblem(problem, new Plan(problem.plan.setting, delayed, Infinity));
  }
}

function factorizationOf(asked: Problem, factored: Problem, sweep: Sweep): Factorization {
  const { scalar } = sweep, { size } = sweep.layout.tree, width = scalarWidth(scalar);
  const { storage } = asked.plan.setting, { generation } = storage;
  const checkCurrent = (): void => {
    if (storage.generation === generation) return;
    throw new RangeError("Cannot use the factorization: its pencil has moved on, factor again");
  };
  return {
    size,
    scalar,
    solve(rightHandSides) {
      checkCurrent();
      checkRightHandSides(rightHandSides, size, width);
      return solve(sweep, rightHandSides);
    },
    selectedInverse(options = {}) {
      checkCurrent();
      const blank = ({ entries }: Problem) => ({
        scalar,
        values: largeArray(Float64Array, width * entries.sources.length),
      });
      const result = options.into ?? blank(asked);
      checkPacked(result, asked.entries, scalar);
      const inverse = factored === asked ? result : blank(factored);
      invert(sweep, inverse.values, frontReporter(sweep.layout, "invert", options));
      if (factored !== asked) {
        const rows = factored.plan.unpack(inverse, factored.entries);
        result.values.set(asked.plan.pack(rows, asked.entries).values);
      }
      return result;
    },
  };
}

function checkRightHandSides(B: Float64Array, size: number, width: number): void {
  if (!(B instanceof Float64Array) || B.length % (width * size) !== 0) {
    throw new RangeError(
      `Cannot solve for ${B?.length} numbers: pass a Float64Array with ${width * size} for each ` +
        `${width === 2 ? "complex" : "real"} right-hand side`,
    );
  }
  for (let k = 0; k < B.length; k++) {
    if (Number.isFinite(B[k])) continue;
    throw new RangeError(
      `Cannot solve: number ${k} of the right-hand sides is ${B[k]}, pass finite ones`,
    );
  }
}
