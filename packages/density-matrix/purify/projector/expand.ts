// The accurate pass: accelerated SP2 across a known gap (Rubensson 2011), truncated so as to bound
// the rotation of the occupied subspace (Rubensson, Rudberg and Sałek 2008), and stopped when the
// order of convergence drops (Kruchinina, Rudberg and Rubensson 2016).

import { add, type BlockMatrix, norm } from "@fermikit/sparse-dbcsr-csr";
import { brief } from "../errors.ts";
import { type Interval, type Polynomial, scaledEnergy } from "./polynomials.ts";
import type { Run } from "./run.ts";

export interface Expansion {
  /** Holds the spectrum. */
  readonly bounds: Interval;
  /** Holds no level. */
  readonly gap: Interval;
  /** The sine of the largest angle by which truncation may turn the occupied subspace. */
  readonly subspaceError: number;
  /** How far the eigenvalues of the result may be from 0 and 1. */
  readonly eigenvalueError: number;
}

/** How far the empty levels can be from 0, and the occupied ones from 1. */
type Distances = readonly [empty: number, occupied: number];

/** From this distance on, stretching gains nothing and the quadratic convergence is measured. */
const NEAR = 0.01;
/** Two unlike steps take ‖X − X²‖ from e to less than this times e², but for rounding and truncation. */
const QUADRATIC = 6.8872;
/** Steps beyond the plan, after which the gap cannot have been what it seemed. */
const SPARE_STEPS = 4;

/** Turns the run's iterates into the projectors on the levels below the gap. */
export function expand(run: Run, operators: readonly BlockMatrix[], expansion: Expansion): void {
  const { bounds, gap, subspaceError, eigenvalueError } = expansion;
  let expected: Distances = [scaledEnergy(bounds, gap[1]), 1 - scaledEnergy(bounds, gap[0])];
  let proven: Distances = [1, 1];
  const planned = plannedSteps(expected, eigenvalueError);
  // The defect before each step; ∞ if it was not measured or the step stretched.
  const history: { lowers: boolean; defect: number }[] = [];
  run.start(operators, bounds);

  for (let step = 0; Math.max(...proven) > eigenvalueError; step++) {
    if (step > planned + SPARE_STEPS) {
      throw run.fail("the levels do not settle at the gap that was found");
    }
    // An error τ turns the subspace by τ / gap at most, in a direction unrelated to that of the
    // other steps. The last two errors also stay in the eigenvalues.
    const share = subspaceError * (1 - expected[0] - expected[1]) / Math.sqrt(planned);
    const closing = step >= planned - 3;
    const error = closing ? Math.min(share, eigenvalueError / 4) : share;
    const squares = run.squares(error);

    let defect = Infinity;
    if (Math.max(...expected) < NEAR || closing) {
      defect = run.iterates.reduce(
        (most, X, c) => Math.max(most, norm(add(X, squares[c], { beta: -1 }), "mixed")),
        0,
      );
      const distance = defect < 0.2 ? 2 * defect / (1 + Math.sqrt(1 - 4 * defect)) : 1;
      proven = [Math.min(proven[0], distance), Math.min(proven[1], distance)];
      if (distance <= eigenvalueError) return;
      const [older, last] = [history.at(-2), history.at(-1)];
      if (
        older && older.lowers !== last!.lowers && older.defect < NEAR && last!.defect < Infinity &&
        defect >= QUADRATIC * older.defect ** 2 + 4 * share
      ) {
        throw run.fail(`rounding stops it at an error of ${brief(defect)}`);
      }
    }

    const measured = Math.max(...proven) < NEAR;
    const polynomial = choose(measured && step >= planned - 2 ? proven : expected);
    expected = move(polynomial, expected);
    proven = Math.max(...proven) < 1 && polynomial.stretch === 1
      ? widen(move(polynomial, proven), error)
      : [1, 1];
    history.push({
      lowers: polynomial.lowers,
      defect: polynomial.stretch === 1 ? defect : Infinity,
    });
    run.advance(squares, {
      ...polynomial,
      stage: "projector",
      error,
      stepsLeft: Math.max(planned - step - 1, 0),
    });
  }
}

/** Squares the larger distance, stretched so that its whole range folds into the least. */
function choose([empty, occupied]: Distances): Polynomial {
  const larger = Math.max(empty, occupied);
  return { lowers: empty >= occupied, stretch: larger < NEAR ? 1 : 2 / (2 - larger) };
}

function move({ lowers, stretch }: Polynomial, [empty, occupied]: Distances): Distances {
  const shrink = (d: number) => (1 - stretch + stretch * d) ** 2;
  const grow = (d: number) => stretch * d * (2 - stretch * d);
  return lowers ? [shrink(empty), grow(occupied)] : [grow(empty), shrink(occupied)];
}

function widen([empty, occupied]: Distances, error: number): Distances {
  return [empty + error, occupied + error];
}

/** The steps that bring both distances below the error. The gap between them must be open. */
export function plannedSteps(distances: Distances, error: number): number {
  let steps = 0;
  for (; Math.max(...distances) > error && steps < 500; steps++) {
    distances = move(choose(distances), distances);
  }
  return Math.max(steps, 1);
}
