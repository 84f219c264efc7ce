import { checkFilling, checkTolerance } from "@fermikit/pexsi/internal";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** One eigenproblem H c = ε S c: a spin or a k-point. Both matrices must be Hermitian. */
export interface PurifyChannel {
  /** H, with both triangles. */
  readonly hamiltonian: CsrMatrix;
  /** S. Default: the identity. */
  readonly overlap?: CsrMatrix;
  /** The weight of a k-point. Default 1. */
  readonly weight?: number;
}

/** An insulator or a molecule. */
export interface PurifyProblem {
  /** The eigenproblems, which share one chemical potential. */
  readonly channels: readonly PurifyChannel[];
  /** The electrons in all channels together. Give this or `chemicalPotential`. */
  readonly electrons?: number;
  /** A fixed μ. Give this or `electrons`. */
  readonly chemicalPotential?: number;
  /** The electrons that a level holds. Default 2. */
  readonly spinDegeneracy?: number;
  /** The temperature in the Hamiltonian's unit, which must be too low to matter. Default 0. */
  readonly kT?: number;
}

/** The share of the tolerance that the neglect of the temperature may take. */
const THERMAL_SHARE = 0.7;

/** The narrowest gap at whose edges the occupations are 0 and 1 within the tolerance. */
export function leastThermalGap(kT: number, tolerance: number): number {
  return 2 * kT * Math.log(1 / (THERMAL_SHARE * tolerance));
}

/** The weighted number of levels. */
export function levelCount({ channels }: PurifyProblem): number {
  return channels.reduce(
    (total, { hamiltonian, weight = 1 }) => total + weight * hamiltonian.rows,
    0,
  );
}

export function checkProblem(problem: PurifyProblem, tolerance: number): void {
  const { channels, spinDegeneracy = 2, kT = 0 } = problem;
  checkTolerance(tolerance);
  if (channels.length === 0) throw new RangeError("Cannot purify no channels: give a Hamiltonian");
  for (const { hamiltonian: H, overlap: S = H, weight = 1 } of channels) {
    if (H.rows < 1 || [H.columns, S.rows, S.columns].some((size) => size !== H.rows)) {
      throw new RangeError(
        `Cannot purify a ${H.rows}×${H.columns} Hamiltonian with a ${S.rows}×${S.columns} overlap: give square matrices of one order`,
      );
    }
    if (!(weight * spinDegeneracy > 0 && weight > 0 && weight * spinDegeneracy < Infinity)) {
      throw new RangeError(
        `Cannot use weight ${weight} with spin degeneracy ${spinDegeneracy}: give positive numbers`,
      );
    }
  }
  checkFilling({ ...problem, kT }, spinDegeneracy * levelCount(problem));
}
