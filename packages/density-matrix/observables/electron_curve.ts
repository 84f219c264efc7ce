import type { RunControls } from "@fermikit/blacs-grid";
import { occupation } from "@fermikit/pexsi/internal";

/** Where N(μ) is wanted. */
export interface ElectronCurveOptions extends RunControls {
  /** The middle of the curve, which spans a quarter of the spectrum's width, or 20 kT at least. */
  readonly chemicalPotential: number;
  /** The temperature as an energy. */
  readonly kT: number;
}

/** The electrons at each of a list of chemical potentials. */
export interface ElectronCurve {
  /** Rising. */
  readonly chemicalPotentials: Float64Array;
  /** N(μ). */
  readonly electrons: Float64Array;
}

const SHIFTS = 121;
/** Levels further than this many kT from μ count as full or empty. */
const REACH = 10;

/** Even shifts that reach past both ends of the curve. Core levels do not widen it. */
export function curveShifts(
  { lowest, highest }: { readonly lowest: number; readonly highest: number },
  { chemicalPotential: mu, kT }: ElectronCurveOptions,
): number[] {
  const width = Math.min(highest - lowest, 4 * Math.abs(highest - mu)) || 1;
  const half = Math.max(width / 8, REACH * kT) + REACH * kT;
  return Array.from({ length: SHIFTS }, (_, at) => mu + half * (2 * at / (SHIFTS - 1) - 1));
}

/** Puts the levels between two shifts half way, and fills them at the temperature. */
export function smearCounts(
  { shifts, counts, spinDegeneracy }: {
    shifts: readonly number[];
    counts: ArrayLike<number>;
    spinDegeneracy: number;
  },
  kT: number,
): ElectronCurve {
  const margin = REACH * kT;
  const chemicalPotentials = Float64Array.from(shifts).filter((mu) =>
    mu >= shifts[0] + margin && mu <= shifts.at(-1)! - margin
  );
  const electrons = chemicalPotentials.map((chemicalPotential) => {
    let levels = counts[0];
    for (let at = 1; at < shifts.length; at++) {
      levels += (counts[at] - counts[at - 1]) *
        occupation((shifts[at - 1] + shifts[at]) / 2, { chemicalPotential, kT });
    }
    return spinDegeneracy * levels;
  });
  return { chemicalPotentials, electrons };
}
