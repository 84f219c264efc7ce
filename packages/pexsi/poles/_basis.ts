import { type Complex, type View, zeros } from "@fermikit/kernels";
import { distanceToLevels, type EnergyFunction, type FitTarget, middle } from "./target.ts";

/**
 * The real functions d Re 1/(x − z) and −d Im 1/(x − z) of each pole at the given energies, with d
 * its distance to the levels, so that none exceeds 1. Their coefficients are the real and
 * imaginary parts of w/d in Re w/(x − z). `spareRows` rows of zeros follow.
 */
export function poleBasis(
  target: FitTarget,
  poles: readonly Complex[],
  energies: Float64Array,
  spareRows = 0,
): View {
  const A = zeros(energies.length + spareRows, 2 * poles.length);
  const { data, stride } = A;
  for (let j = 0; j < poles.length; j++) {
    const { re, im } = poles[j];
    const d = distanceToLevels(poles[j], target.intervals);
    for (let i = 0; i < energies.length; i++) {
      const x = energies[i] - re;
      const factor = d / (x * x + im * im);
      data[i + 2 * j * stride] = x * factor;
      data[i + (2 * j + 1) * stride] = -im * factor;
    }
  }
  return A;
}

/** The relative error that rounding H − zS leaves in its inverse. */
export function roundingAt(target: FitTarget, pole: Complex): number {
  const size = Math.max(Math.abs(target.intervals[0][0]), Math.abs(middle(target.window)));
  const { condition = 1 } = target;
  return Number.EPSILON / 2 * (condition + size / distanceToLevels(pole, target.intervals));
}

/** The basis over a diagonal that charges each coefficient for the rounding it would amplify. */
export function dampedBasis(
  target: FitTarget,
  poles: readonly Complex[],
  energies: Float64Array,
): View {
  const m = energies.length;
  const A = poleBasis(target, poles, energies, 2 * poles.length);
  for (let j = 0; j < A.columns; j++) {
    A.data[m + j + j * A.stride] = Math.sqrt(m) * roundingAt(target, poles[j >> 1]);
  }
  return A;
}

/** A column of values for each function, padded with zeros to `rows`. */
export function tabulate(
  functions: readonly EnergyFunction[],
  energies: Float64Array,
  rows: number,
): View {
  const F = zeros(rows, functions.length);
  functions.forEach((f, k) => {
    for (let i = 0; i < energies.length; i++) F.data[i + k * rows] = f(energies[i]);
  });
  return F;
}
