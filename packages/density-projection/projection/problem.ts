import { type CsrMatrix, traceOfProduct } from "@fermikit/sparse-dbcsr-csr/csr";
import { checkDensities, checkRealMatrix, checkSymmetricMatrix } from "../_check_densities.ts";
import type { Shell } from "../basis/shell.ts";
import type { ErgoDensity } from "../formats/_ergo_layout.ts";
import { crossOverlapMatrix, overlapMatrix, type OverlapOptions } from "../integrals/overlap.ts";

/** A density in an old basis, and how the new basis relates to it. All matrices are real. */
export interface ProjectionProblem {
  /** P in the old basis: the total density, or that of each spin. */
  readonly densities: readonly CsrMatrix[];
  /** R, whose entry (i, j) is ⟨old function i | new function j⟩. */
  readonly crossOverlap: CsrMatrix;
  /** S of the new basis. */
  readonly overlap: CsrMatrix;
  /** `[N]` for a total density as the result, or `[N↑, N↓]` for one of each spin. */
  readonly electrons: readonly number[];
  /** The electrons in `densities`, from which losses are counted. Default: the sum of `electrons`. */
  readonly sourceElectrons?: number;
}

/** The new basis and what it is to hold. */
export interface ProjectionTarget {
  /** The new basis. */
  readonly shells: readonly Shell[];
  /** `[N]` for a total density as the result, or `[N↑, N↓]` for one of each spin. */
  readonly electrons: readonly number[];
}

/** Computes the integrals that projecting a saved density into another Gaussian basis needs. */
export function prepareProjection(
  source: ErgoDensity,
  target: ProjectionTarget,
  options: OverlapOptions = {},
): ProjectionProblem {
  const sourceElectrons = electronsOf(source, options).reduce((a, b) => a + b);
  return {
    ...projectionMatrices(source, target.shells, options),
    electrons: target.electrons,
    sourceElectrons,
  };
}

export function projectionMatrices(
  source: ErgoDensity,
  shells: readonly Shell[],
  options: OverlapOptions,
): Omit<ProjectionProblem, "electrons"> {
  return {
    densities: source.densities,
    crossOverlap: crossOverlapMatrix(source.shells, shells, options),
    overlap: overlapMatrix(shells, options),
  };
}

/** tr(P S) of each matrix of a saved density. */
export function electronsOf({ shells, densities }: ErgoDensity, options: OverlapOptions): number[] {
  const S = overlapMatrix(shells, options);
  checkDensities(densities, S.rows);
  return densities.map((P) => traceOfProduct(P, S).re);
}

/** Refuses matrices that do not fit together, and electrons that the new basis cannot take. */
export function checkProblem(
  problem: ProjectionProblem,
  { purify, kT }: { purify: boolean; kT: number },
): void {
  const { densities, crossOverlap, overlap, electrons } = problem, n = overlap.rows;
  checkDensities(densities, densities[0]?.rows);
  checkSymmetricMatrix(overlap, "the overlap", n);
  checkRealMatrix(crossOverlap, "the cross overlap", [densities[0].rows, n]);
  if (n === 0 || crossOverlap.rows === 0) {
    throw new RangeError("Cannot project with an empty basis: give at least one function");
  }
  if (!(kT >= 0 && kT < Infinity)) {
    throw new RangeError(`Cannot project at kT = ${kT}: give a finite temperature of 0 or more`);
  }
  if (kT > 0 && !purify) {
    throw new RangeError(
      `Cannot apply kT = ${kT} to a plain projection: diagonalize, or leave the temperature at 0`,
    );
  }
  checkElectrons(electrons, n);
  if (
    purify && kT === 0 &&
    !electrons.every((count) => Number.isInteger(count * electrons.length / 2))
  ) {
    throw new RangeError(
      `Cannot fill whole orbitals with ${
        electrons.join(" + ")
      } electrons: give a whole number for each spin`,
    );
  }
}

export function checkElectrons(electrons: readonly number[], size: number): void {
  if (electrons.length < 1 || electrons.length > 2 || !electrons.every((count) => count >= 0)) {
    throw new RangeError(
      `Cannot place [${
        electrons.join(", ")
      }] electrons: give [N] or [N↑, N↓], none of them negative`,
    );
  }
  const capacity = 2 * size / electrons.length, most = Math.max(...electrons);
  if (most > capacity) {
    const each = electrons.length === 2 ? " of one spin" : "";
    throw new RangeError(
      `Cannot place ${most} electrons${each}: the basis holds ${capacity}, check the charge and moment or enlarge the basis`,
    );
  }
}
