import { PivotError } from "../errors.ts";
import { factor, type PivotLimits } from "../frontal/_factor.ts";
import type { Inertia } from "../types.ts";
import { beginSweep, type Problem } from "./_problem.ts";

/** With smaller pivots or more growth, rounding could hide a level on the shift. */
const TRUSTED: PivotLimits = { floor: 1e-7, growth: 1e7 };
/** The nudges to try, as fractions of the scale of the energies. */
const NUDGES = [1e-10, 1e-7, 1e-5];

/**
 * By Sylvester's law, H − σS has as many negative pivots as there are levels below σ. Where the
 * pivots cannot be trusted, it counts on both sides of σ, far enough away that the rounding errors,
 * which grow with the entries, cannot carry a level across. Collective.
 */
export function countLevels(problem: Problem, shift: number): Inertia {
  if (typeof shift !== "number") {
    throw new RangeError("Cannot count the levels below a shift that is not real: pass a number");
  }
  let factorizations = 0;
  const countAt = (energy: number, limits: PivotLimits): number | undefined => {
    factorizations++;
    const { rejected, negatives } = factor(beginSweep(problem, energy, "count"), limits, () => {});
    return rejected.length === 0 ? negatives : undefined;
  };
  const result = (count: number, multiplicity: number, nudge: number): Inertia => (
    { shift, count, onLevel: multiplicity > 0, multiplicity, nudge, factorizations }
  );

  const count = countAt(shift, TRUSTED);
  if (count !== undefined) return result(count, 0, 0);
  const scale = energyScale(problem, shift);
  for (const fraction of NUDGES) {
    const nudge = fraction * scale;
    const limits = { floor: 16 * Number.EPSILON, growth: fraction / (4 * Number.EPSILON) };
    const below = countAt(shift - nudge, limits);
    const above = below === undefined ? undefined : countAt(shift + nudge, limits);
    if (above !== undefined && above >= below!) return result(below!, above - below!, nudge);
  }
  throw new PivotError(`the levels near ${shift} cannot be counted, as with a singular overlap`);
}

/** The change of the shift that matters as much as the entries of a typical row. */
function energyScale({ hamiltonianScales, overlapScales }: Problem, shift: number): number {
  const ratios = hamiltonianScales.map((scale, i) => scale / overlapScales[i])
    .filter((ratio) => ratio > 0 && ratio < Infinity).sort();
  return (ratios[(ratios.length - 1) >> 1] ?? 0) + Math.abs(shift) || 1;
}
