import {
  add,
  BlockMatrix,
  blocksFromCsr,
  csrIdentity,
  extremeEigenvalues,
  norm,
  trace,
} from "@fermikit/sparse-dbcsr-csr";
import { brief, NoGapError, PurificationError } from "../errors.ts";
import type { Frame } from "../frame/frame.ts";
import { expand } from "./expand.ts";
import type { Filling } from "./filling.ts";
import { findGap, type Gap } from "./find_gap.ts";
import type { Interval } from "./polynomials.ts";
import { randomVector } from "./quadrature.ts";
import { Run, type RunLimits, sum } from "./run.ts";
import { survey } from "./survey.ts";

/** A Hermitian matrix in the basis of a frame's tiling. */
export interface Pencil {
  /** The overlap and its factor. */
  readonly frame: Frame;
  /** The matrix whose lowest levels are occupied. */
  readonly hamiltonian: BlockMatrix;
}

/** What is asked of the projectors. */
export interface ProjectorRequest extends RunLimits {
  /** Where the electrons end. */
  readonly filling: Filling;
  /** The sine of the largest angle between the exact and the computed occupied subspace. */
  readonly subspaceError: number;
  /** How far the eigenvalues of the result may be from 0 and 1. */
  readonly eigenvalueError: number;
  /** The temperature, and the narrowest gap across which it does not matter. */
  readonly thermal?: { readonly kT: number; readonly leastGap: number };
  /** The energies are uncertain by this much from the start. */
  readonly rounding?: number;
  /** A guess at a lower bound of the gap. A wrong one costs time, not accuracy. */
  readonly gapBound?: number;
  /** Bound the spectrum on a copy whose degeneracies a small random diagonal has lifted. */
  readonly randomPerturbation?: boolean;
  /** Return the last iterates, and the error as `failure`, instead of throwing. */
  readonly ignoreFailure?: boolean;
}

/** Projectors on the occupied levels, in the orthonormal frames. */
export interface Projectors {
  /** X of each pencil. */
  readonly projectors: readonly BlockMatrix[];
  /** F = Z†HZ of each pencil. */
  readonly operators: readonly BlockMatrix[];
  /** The gap, unless a failure was ignored. */
  readonly gap?: Gap;
  /** The squarings of both passes. */
  readonly steps: number;
  /** What was ignored. */
  readonly failure?: Error;
}

/** The gap, relative to the width of the spectrum, that the first search resolves. */
const FIRST_RESOLUTION = 0.03;
/** The error of F in a search, as a share of the gap that it resolves. */
const OPERATOR_NOISE = 0.01;
/** Narrower gaps, relative to the spectrum, count as degeneracies. */
const LEAST_RESOLUTION = 1e-8;
/** A search that is less loose would not end for rounding. */
const LEAST_LOOSENESS = 1e-6;

/** Finds the gap and purifies across it. Collective. */
export function occupiedProjectors(
  pencils: readonly Pencil[],
  request: ProjectorRequest,
): Projectors {
  return new Purification(pencils, request).result();
}

class Purification {
  readonly #run: Run;
  #operators: BlockMatrix[] = [];
  #accuracy = Infinity;

  constructor(readonly pencils: readonly Pencil[], readonly request: ProjectorRequest) {
    this.#run = new Run(pencils[0].frame.algebra, request);
  }

  result(): Projectors {
    const run = this.#run;
    try {
      const gap = this.#purify();
      return { projectors: run.iterates, operators: this.#operators, gap, steps: run.steps };
    } catch (failure) {
      const ours = failure instanceof NoGapError || failure instanceof PurificationError;
      if (!ours || !this.request.ignoreFailure || run.iterates.length === 0) throw failure;
      return { projectors: run.iterates, operators: this.#operators, steps: run.steps, failure };
    }
  }

  #purify(): Gap {
    const { filling, subspaceError, eigenvalueError, thermal, rounding = 0 } = this.request;
    this.#orthogonalize(OPERATOR_NOISE * FIRST_RESOLUTION);
    const capacity = sum(this.#operators.map((F) => F.rows), filling.weights);
    if (
      filling.states !== undefined &&
      Math.min(filling.states, capacity - filling.states) <= filling.slack
    ) {
      return this.#uniform(filling.states > capacity / 2);
    }
    const { bounds, widestGap, gapless } = this.#survey();
    if (filling.states === undefined && !(filling.level > bounds[0] && filling.level < bounds[1])) {
      return this.#uniform(filling.level > bounds[0]);
    }
    if (gapless && !this.request.ignoreFailure) throw this.#noGap(widestGap);

    // Rounding turns the subspace by about ε · width / gap.
    const width = bounds[1] - bounds[0];
    const resolvable = Math.max(
      width * Math.max(Number.EPSILON / subspaceError, LEAST_RESOLUTION),
      rounding,
    );
    const gap = this.#searchGap(bounds, Math.max(thermal?.leastGap ?? 0, resolvable), widestGap);
    if (gap.homo[0] === -Infinity || gap.lumo[0] === Infinity) {
      return this.#uniform(gap.lumo[0] === Infinity);
    }

    // An error e lifts the energy by up to e² · width a level, which counts below very high levels.
    const most = Math.sqrt(subspaceError * this.#room(gap.homo[1], gap.lumo[0]) / width);
    const turn = Math.min(subspaceError, most);
    this.#run.iterates = [];
    this.#orthogonalize(0.4 * subspaceError * (gap.lumo[0] - gap.homo[1]) / width);
    expand(this.#run, this.#operators, {
      bounds,
      gap: [gap.homo[1], gap.lumo[0]],
      subspaceError: 0.6 * turn,
      eigenvalueError: Math.min(eigenvalueError, most),
    });
    this.#run.iterates.forEach((X, c) => {
      const count = trace(X).re;
      if (!(Math.abs(count - gap.occupied[c]) <= Math.max(2 * eigenvalueError * X.rows, 1e-6))) {
        throw this.#run.fail(
          `it ends with ${brief(count)} occupied levels instead of ${gap.occupied[c]}`,
        );
      }
    });
    return gap;
  }

  /** Makes sure that the operators are in the orthonormal frames, to this relative accuracy. */
  #orthogonalize(accuracy: number): void {
    if (accuracy >= this.#accuracy) return;
    this.#operators = this.pencils.map(({ frame, hamiltonian }) =>
      frame.operator(hamiltonian, accuracy)
    );
    this.#accuracy = accuracy;
  }

  #survey() {
    const { filling, thermal, rounding = 0, randomPerturbation } = this.request;
    const jitter = randomPerturbation
      ? 1e-3 * Math.max(...this.#operators.map((F) => norm(F, "max")))
      : 0;
    const operators = jitter > 0
      ? this.#operators.map((F) => perturbed(F, jitter))
      : this.#operators;
    const { bounds: [lower, upper], ...rest } = survey(operators, filling, thermal?.leastGap ?? 0);
    const margin = jitter + 1e3 * rounding + 1e-6 * Math.max(-lower, upper) || 1;
    return { ...rest, bounds: [lower - margin, upper + margin] as Interval };
  }

  /** Searches at ever finer resolution, until the gap is known well or known to be too narrow. */
  #searchGap(bounds: Interval, leastGap: number, widestGap: number): Gap {
    const { filling, thermal, gapBound } = this.request, width = bounds[1] - bounds[0];
    // Where the temperature allows purification at all, the gap is seldom far above its least.
    const likely = thermal?.kT ? Math.max(2 * thermal.leastGap, 1e-4 * width) : Infinity;
    let resolution = Math.min(
      FIRST_RESOLUTION,
      Math.max(gapBound ?? Math.min(likely, widestGap), leastGap) / width,
    );
    for (let looseness = 1;; resolution /= 100) {
      this.#orthogonalize(OPERATOR_NOISE * resolution);
      const narrowest = Math.max(leastGap, resolution * width / 8);
      const found = findGap(this.#run, this.#operators, {
        filling,
        bounds,
        resolution,
        narrowest,
        looseness,
      });
      if (!found) {
        if (narrowest === leastGap) throw this.#noGap(leastGap);
        continue;
      }
      const blur = OPERATOR_NOISE * resolution * width;
      const widen = ([lower, upper]: Interval): Interval => [lower - blur, upper + blur];
      const gap = { ...found, homo: widen(found.homo), lumo: widen(found.lumo) };
      const [least, most] = [
        this.#room(gap.homo[1], gap.lumo[0]),
        this.#room(gap.homo[0], gap.lumo[1]),
      ];
      // This close, the middle of the estimates lies in the middle half of the gap.
      if (least >= leastGap && (least >= 0.6 * most || filling.states === undefined)) return gap;
      if (most < leastGap || resolution * width < leastGap / 30) throw this.#noGap(most, least > 0);
      looseness = Math.max(looseness / 100, LEAST_LOOSENESS);
    }
  }

  /** Twice the distance from μ to the nearest level. */
  #room(homo: number, lumo: number): number {
    const { filling } = this.request;
    return filling.states === undefined
      ? 2 * Math.min(filling.level - homo, lumo - filling.level)
      : lumo - homo;
  }

  /** All levels are empty, or all are occupied. */
  #uniform(full: boolean): Gap {
    const { filling, subspaceError, thermal } = this.request;
    this.#orthogonalize(0.4 * subspaceError);
    let edge = -Infinity, slack = 0;
    for (const F of this.#operators) {
      const { lowest, highest, residual } = extremeEigenvalues(F);
      edge = Math.max(edge, full ? highest : -lowest);
      slack = Math.max(slack, residual);
    }
    const homo: Interval = full ? [edge, edge + slack] : [-Infinity, -Infinity];
    const lumo: Interval = full ? [Infinity, Infinity] : [-edge - slack, -edge];
    const room = this.#room(homo[1], lumo[0]);
    if (filling.states === undefined && room <= (thermal?.leastGap ?? 0)) {
      throw this.#noGap(room + 2 * slack, room > 0);
    }
    this.#run.iterates = this.#operators.map(({ layout, scalar }) =>
      (full ? BlockMatrix.identity : BlockMatrix.zeros)(layout, { scalar, symmetry: "hermitian" })
    );
    return { homo, lumo, occupied: this.#operators.map((F) => full ? F.rows : 0) };
  }

  /** `open` says that there is a gap, of about this width, instead of none wider. */
  #noGap(gap: number, open = false): NoGapError {
    const { kT = 0, leastGap = 0 } = this.request.thermal ?? {};
    const place = this.request.filling.states === undefined
      ? "around the chemical potential"
      : "where the electrons end";
    const finding = `there is no gap wider than ${brief(Math.max(gap, 0))} ${place}`;
    const cause = kT > 0 && gap <= leastGap
      ? `${open ? "the temperature matters, as " : ""}${finding}, and kT = ${brief(kT)} needs ${
        brief(leastGap)
      } at this tolerance`
      : finding;
    return new NoGapError(cause, { gap, kT });
  }
}

function perturbed(F: BlockMatrix, size: number): BlockMatrix {
  const diagonal = { ...csrIdentity(F.rows), values: randomVector(F.rows, -1) };
  return add(F, blocksFromCsr(diagonal, F.layout, { symmetry: "hermitian" }), { beta: size });
}
