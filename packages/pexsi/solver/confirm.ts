import { dOccupationDMu } from "../statistics/fermi.ts";
import type { Quadrature } from "./quadrature.ts";

/** A fit worse than this does not even point the way to μ. */
const USELESS_ERROR = 3e-3;

/** Higher powers single out the nearest level better, but are harder to fit. */
const POWERS = [2, 4, 7];

/**
 * Whether the traces prove a level between `near` and `far`, which are offsets from μ to one side,
 * when there is none up to `near`. With u = near / (ε − μ), the function uᵏ (u − near / far) is
 * positive only there, so its sum over the levels can be positive only if one lies there.
 */
function hasLevel(quadrature: Quadrature, mu: number, near: number, far: number): boolean {
  const { expansion, session: { system } } = quadrature;
  return POWERS.some((power) => {
    const probe = (energy: number) => {
      const u = near / (energy - mu);
      return u > 0 ? u ** power * (u - near / far) : 0;
    };
    const sum = quadrature.sum(probe, mu);
    return sum > expansion.errorOf([probe]) * system.capacity;
  });
}

/**
 * Whether the poles vouch for a μ that few counts have placed only roughly, or at least lead to
 * one. Either N(μ) rises clearly out of the error of the fit, or μ is in the middle half of a gap.
 */
export function isConfirmed(
  quadrature: Quadrature,
  root: { mu: number; error: number; electrons: number; tolerance: number },
): boolean {
  const { expansion, session: { system, counter } } = quadrature;
  const { mu, error, electrons, tolerance } = root;
  const { kT, intervals } = expansion.target;
  // A root that needs more poles is judged again once it has them.
  if (error > tolerance) return error < USELESS_ERROR;
  const rise = (x: number) => kT * dOccupationDMu(x, { chemicalPotential: mu, kT });
  const noise = (expansion.errorOf([rise]) + 3 * error) * system.capacity;
  if (quadrature.sum(rise, mu) > noise) return true;

  if (intervals.length < 2 || !counter.staircase.plateau(electrons)) return false;
  const [below, above] = [intervals[0][1] - mu, intervals[1][0] - mu];
  if (!(below < 0 && above > 0 && -below < 3 * above && above < -3 * below)) return false;
  return hasLevel(quadrature, mu, below, -3 * above) && hasLevel(quadrature, mu, above, -3 * below);
}
