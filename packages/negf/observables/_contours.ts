// The paths along which the Fermi function f is integrated, and its values on them.

import type { Complex } from "@fermikit/kernels";
import { arc, type Contour, joinContours, line } from "@fermikit/simpson-integration";
import type { FillingOptions } from "../options.ts";
import { demand } from "./_session.ts";

/** The leads' filling, checked and with its defaults. */
export type Filling = Required<
  Pick<FillingOptions, "chemicalPotential" | "bias" | "kT" | "tolerance">
>;

const LEAST_TOLERANCE = 1e-12;
/** The poles of f under the contour. More of them lift it to where G is smoother. */
const POLES = 16;

export function fillingOf(options: FillingOptions): Filling {
  const { chemicalPotential, bias = 0, kT = 0, tolerance = 1e-8 } = options;
  demand("chemical potential", chemicalPotential, true, "an energy");
  demand("bias", bias, true, "an energy");
  demand("temperature", kT, kT >= 0, "0 or more");
  const reachable = tolerance >= LEAST_TOLERANCE && tolerance < 1;
  demand("tolerance", tolerance, reachable, `a number from ${LEAST_TOLERANCE} to below 1`);
  return { chemicalPotential, bias, kT, tolerance };
}

/** How far from μ the Fermi function is a step, well within the tolerance. */
function tailOf({ kT, tolerance }: Filling): number {
  return kT * (6 - Math.log(tolerance));
}

/** 1 / (1 + exp((z − μ)/kT)). */
function fermi(z: Complex, mu: number, kT: number): Complex {
  const size = Math.exp(Math.min((z.re - mu) / kT, 300)), phase = z.im / kT;
  if (size === 0) return { re: 1, im: 0 };
  const re = 1 + size * Math.cos(phase), im = size * Math.sin(phase), norm = re * re + im * im;
  return { re: re / norm, im: -im / norm };
}

/**
 * ∫ f G dE just above the real axis is ∫ f G dz along this contour, less 2πi kT Σ G at the poles of
 * f beneath it. An arc rises from below the spectrum, and a line passes between two poles.
 */
export function equilibriumContour(
  filling: Filling,
  belowSpectrum: number,
  hopping: number,
): { contour: Contour; poles: Complex[]; occupation: (z: Complex) => Complex } {
  const { chemicalPotential: mu, kT } = filling, tail = tailOf(filling);
  const height = 2 * Math.PI * kT * POLES, corner = { re: mu - tail, im: height };
  const start = Math.min(belowSpectrum, corner.re - Math.max(height, hopping));
  const span = corner.re - start, center = start + (span + height ** 2 / span) / 2;
  const rise = arc(start, corner, { center, clockwise: true });
  if (kT === 0) return { contour: rise, poles: [], occupation: () => ({ re: 1, im: 0 }) };
  return {
    contour: joinContours([rise, line(corner, { re: mu + tail, im: height })]),
    poles: Array.from({ length: POLES }, (_, k) => ({ re: mu, im: (2 * k + 1) * Math.PI * kT })),
    occupation: (z) => fermi(z, mu, kT),
  };
}

/** The real energies where f(E − to) − f(E − from) is not negligible, and that difference. */
export function biasWindow(
  filling: Filling,
  [from, to]: readonly [number, number],
  hopping: number,
): { contour: Contour; intervals: number; excess: (energy: number) => number } {
  const { kT } = filling, tail = tailOf(filling), sign = Math.sign(to - from);
  const low = Math.min(from, to), high = Math.max(from, to);
  const plateau = kT > 0 && high - low > 3 * tail ? [low + tail, high - tail] : [];
  const ends = [low - tail, ...plateau, high + tail];
  // The first nodes must lie close enough not to step over a whole band.
  const intervals = Math.min(Math.max(Math.ceil(2 * (high - low + 2 * tail) / hopping), 4), 200);
  // f(E − high) − f(E − low) as a product, which has no cancellation at a small bias.
  const f = (x: number): number => 1 / (1 + Math.exp(x / kT));
  const excess = (energy: number): number =>
    kT === 0 ? sign : -sign * Math.expm1((low - high) / kT) * f(energy - high) * f(low - energy);
  return {
    contour: joinContours(ends.slice(1).map((end, k) => line(ends[k], end))),
    intervals,
    excess,
  };
}
