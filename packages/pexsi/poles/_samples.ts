import type { Complex } from "@fermikit/kernels";
import { type FitTarget, type Interval, middle } from "./target.ts";

/** A square root of w, with real and imaginary parts made positive. */
function firstQuadrantRoot(re: number, im: number): Complex {
  const large = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const small = Math.abs(im) / (2 * large);
  return re >= 0 ? { re: large, im: small } : { re: small, im: large };
}

/**
 * The map s² = (x − a) / (b − x) opens [a, b] to the real line. There a rational function
 * oscillates at the rate of the Poisson kernels of its poles, and the samples follow that rate.
 */
function sampleInterval([a, b]: Interval, poles: readonly Complex[], perPole: number): number[] {
  const roots = poles.map(({ re, im }) => {
    if (b === Infinity) return firstQuadrantRoot(re - a, im);
    const norm = (b - re) ** 2 + im * im;
    return firstQuadrantRoot(((re - a) * (b - re) - im * im) / norm, im * (b - a) / norm);
  });
  // With s = scale · tan θ the march ends at θ = π/2.
  const scale = Math.max(...roots.map(({ re, im }) => Math.hypot(re, im)));
  const rate = (angle: number) => {
    const s = scale * Math.tan(angle);
    let [sum, nearest] = [0, Infinity];
    for (const { re, im } of roots) {
      const squared = (s - re) * (s - re) + im * im;
      sum += im / squared + im / ((s + re) * (s + re) + im * im);
      if (squared < nearest) nearest = squared;
    }
    // The second term keeps a step from leaping over a pole close to the axis.
    const stretch = scale + s * s / scale;
    return Math.max(sum * stretch, Math.min(stretch, 4 * scale) / Math.sqrt(nearest), 2);
  };

  const step = Math.PI / perPole;
  const points = [];
  for (let angle = 0; angle < Math.PI / 2 - 1e-6;) {
    const squared = (scale * Math.tan(angle)) ** 2;
    points.push(b === Infinity ? a + squared : a + (b - a) * squared / (1 + squared));
    const halfway = Math.min(angle + step / rate(angle) / 2, Math.PI / 2 - 1e-6);
    angle += Math.max(step / rate(halfway), 1e-15);
  }
  if (b < Infinity) points.push(b);
  return points;
}

/** Energies that resolve both the Fermi function and any rational function with these poles. */
export function sampleEnergies(
  target: FitTarget,
  poles: readonly Complex[],
  perPole: number,
): Float64Array {
  const features = [...poles, { re: middle(target.window), im: Math.PI * target.kT }];
  const share = perPole / Math.sqrt(target.intervals.length);
  return Float64Array.from(target.intervals.flatMap((i) => sampleInterval(i, features, share)));
}
