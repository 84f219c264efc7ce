import { harmonicDivisor, type Shell } from "../basis/shell.ts";

/** The angular parts of a shell's functions, as combinations of the monomials of degree l. */
export interface AngularFactors {
  /** The number of functions. */
  readonly functions: number;
  /** The number of monomials. */
  readonly monomials: number;
  /** The powers of x, y and z of each monomial. */
  readonly powers: Int32Array;
  /** The weight of monomial t in function m, at m · monomials + t. */
  readonly weights: Float64Array;
}

type Term = readonly [weight: number, x: number, y: number, z: number];
type Polynomial = readonly Term[];

const ROOT_3 = Math.sqrt(3);
const CARTESIAN_D: readonly Polynomial[] = [
  [[1, 2, 0, 0]],
  [[1, 0, 2, 0]],
  [[1, 0, 0, 2]],
  [[ROOT_3, 1, 1, 0]],
  [[ROOT_3, 1, 0, 1]],
  [[ROOT_3, 0, 1, 1]],
];

const cache = new Map<number, AngularFactors>();

export function angularFactors({ angularMomentum: l, cartesian }: Shell): AngularFactors {
  const key = cartesian ? -1 : l;
  if (!cache.has(key)) {
    const table = cartesian
      ? tabulate(CARTESIAN_D, 2, 1)
      : tabulate(solidHarmonics(l), l, harmonicDivisor(l));
    cache.set(key, table);
  }
  return cache.get(key)!;
}

/** The real regular solid harmonics Sₗₘ for m = −l … l, in Racah's normalization. */
function solidHarmonics(l: number): Polynomial[] {
  if (l === 0) return [[[1, 0, 0, 0]]];
  if (l === 1) return [[[1, 0, 1, 0]], [[1, 0, 0, 1]], [[1, 1, 0, 0]]];
  const [previous, second] = [solidHarmonics(l - 1), solidHarmonics(l - 2)];
  const [sine, cosine] = [previous[0], previous[2 * l - 2]];
  const edge = Math.sqrt((2 * l - 1) / (2 * l));

  const harmonics = [[...times(cosine, [edge, 0, 1, 0]), ...times(sine, [edge, 1, 0, 0])]];
  for (let m = 1 - l; m < l; m++) {
    // Sₗₘ = [(2l − 1) z Sₗ₋₁,ₘ − √((l − 1)² − m²) r² Sₗ₋₂,ₘ] / √(l² − m²)
    const divisor = Math.sqrt(l * l - m * m);
    const radial = -Math.sqrt((l - 1) ** 2 - m * m) / divisor;
    const lower = second[m + l - 2] ?? [];
    harmonics.push([
      ...times(previous[m + l - 1], [(2 * l - 1) / divisor, 0, 0, 1]),
      ...times(lower, [radial, 2, 0, 0]),
      ...times(lower, [radial, 0, 2, 0]),
      ...times(lower, [radial, 0, 0, 2]),
    ]);
  }
  harmonics.push([...times(cosine, [edge, 1, 0, 0]), ...times(sine, [-edge, 0, 1, 0])]);
  return harmonics;
}

function times(polynomial: Polynomial, [factor, i, j, k]: Term): Term[] {
  return polynomial.map(([weight, x, y, z]) => [weight * factor, x + i, y + j, z + k]);
}

function tabulate(polynomials: readonly Polynomial[], l: number, divisor: number): AngularFactors {
  const monomials = (l + 1) * (l + 2) / 2;
  const powers = new Int32Array(3 * monomials);
  const weights = new Float64Array(polynomials.length * monomials);
  polynomials.forEach((polynomial, m) => {
    for (const [weight, x, y, z] of polynomial) {
      const t = (y + z) * (y + z + 1) / 2 + z;
      powers.set([x, y, z], 3 * t);
      weights[m * monomials + t] += weight / divisor;
    }
  });
  return { functions: polynomials.length, monomials, powers, weights };
}
