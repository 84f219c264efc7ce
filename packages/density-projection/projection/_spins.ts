import { addCsr, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { ProjectionProblem } from "./problem.ts";

/** What one matrix of the result is made from. */
export interface Spin {
  /** The old density whose natural orbitals are filled. */
  readonly source: CsrMatrix;
  /** The part of that density which belongs to this matrix. */
  readonly share: number;
  /** The electrons in a filled orbital. */
  readonly degeneracy: number;
  /** The orbitals to fill. */
  readonly occupied: number;
}

/**
 * Two densities are summed for a restricted result. One serves both spins of an unrestricted result
 * unhalved, as in Ergo; the scale matters only against a temperature.
 */
export function spinsOf({ densities, electrons }: ProjectionProblem): Spin[] {
  if (electrons.length === 1) {
    const source = densities.reduce((up, down) => addCsr(up, down));
    return [{ source, share: 1, degeneracy: 2, occupied: electrons[0] / 2 }];
  }
  return electrons.map((occupied, s) => ({
    source: densities[s] ?? densities[0],
    share: densities.length / 2,
    degeneracy: 1,
    occupied,
  }));
}
