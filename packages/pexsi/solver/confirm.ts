import { setEntry, zeros } from "@fermikit/kernels";
import { dOccupationDMu } from "../statistics/fermi.ts";
import type { Quadrature } from "./quadrature.ts";

/** A fit worse than this does not even point the way to μ. */
const USELESS_ERROR = 0.02;

/** Traces are trusted to this share of the terms that they enter. */
const TRACE_ERROR = 1e-8;

/**
 * Whether the traces prove a level between μ and μ + offset. Only there is
 * h(ε) = (ε − μ)(ε − μ − offset) negative, so without one the matrix Σ h(ε) / ((ε − z̄ᵢ)(ε − zⱼ))
 * would be positive definite. By partial fractions it is N + (u(z̄ᵢ) − u(zⱼ)) / (z̄ᵢ − zⱼ), with
 * u(z) = h(z) Σ 1 / (ε − z) and N the number of levels.
 */
function hasLevel({ resolvents, session: { system } }: Quadrature, mu: number, offset: number) {
  const count = system.capacity / system.spinDegeneracy;
  const nodes = resolvents.poles.map(({ re, im: y }, j) => {
    const x = re - mu;
    const [hr, hi] = [x * (x - offset) - y * y, y * (2 * x - offset)];
    const [tr, ti] = (["re", "im"] as const).map((part) =>
      resolvents.traces[j].reduce(
        (sum, trace, c) => sum + system.channels[c].weight * trace[part],
        0,
      )
    );
    return { x, y, ur: hr * tr - hi * ti, ui: hr * ti + hi * tr };
  });
  const M = zeros(nodes.length, nodes.length, "complex");
  nodes.forEach((a, i) => {
    nodes.forEach((b, j) => {
      const [nr, ni, dr, di] = [a.ur - b.ur, -a.ui - b.ui, a.x - b.x, -a.y - b.y];
      const norm = dr * dr + di * di;
      const margin = i === j ? TRACE_ERROR * (count + Math.hypot(a.ur, a.ui) / a.y) : 0;
      const re = count + margin + (nr * dr + ni * di) / norm;
      setEntry(M, i, j, { re, im: (ni * dr - nr * di) / norm });
    });
  });
  return system.kernels.potrf("lower", M) >= 0;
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
  return hasLevel(quadrature, mu, -3 * above) && hasLevel(quadrature, mu, -3 * below);
}
