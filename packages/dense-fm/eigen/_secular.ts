// The eigenpairs of diag(d) + ρ z zᵀ, from the roots of 1/ρ + Σ zᵢ² / (dᵢ − λ).

import type { Communicator } from "@fermikit/blacs-grid";
import { ConvergenceError } from "../errors.ts";

const MOST_ITERATIONS = 300;

/** Entry i of eigenvector j is weights[i] · scales[j] / ((d[i] − origins[j]) − offsets[j]). */
export interface SecularSolution {
  /** The pole nearest to each root, from which differences come out to full relative accuracy. */
  readonly origins: Float64Array;
  readonly offsets: Float64Array;
  readonly weights: Float64Array;
  readonly scales: Float64Array;
}

/** For strictly rising d, nonzero z and ρ > 0. The ranks share the work, and all get the result. */
export function solveSecular(
  d: Float64Array,
  z: Float64Array,
  rho: number,
  communicator: Communicator,
): SecularSolution {
  const count = d.length, { rank, size } = communicator;
  const roots = new Float64Array(2 * count), squares = z.map((entry) => entry * entry);
  const origins = roots.subarray(0, count), offsets = roots.subarray(count);
  for (let j = rank; j < count; j += size) [origins[j], offsets[j]] = findRoot(d, squares, rho, j);
  communicator.allReduce(roots, "sum");
  if (offsets.some(Number.isNaN)) throw new ConvergenceError("secular equation");

  const shared = (entry: (index: number) => number) => {
    const values = new Float64Array(count);
    for (let index = rank; index < count; index += size) values[index] = entry(index);
    communicator.allReduce(values, "sum");
    return values;
  };
  const weights = shared((i) => Math.sign(z[i]) * exactWeight(d, origins, offsets, i));
  const scales = shared((j) => 1 / vectorLength(d, weights, origins[j], offsets[j]));
  return { origins, offsets, weights, scales };
}

/**
 * √ρ |zᵢ| of the problem that has exactly the computed roots (Gu and Eisenstat). Vectors built
 * from these are orthogonal however close the roots are.
 */
function exactWeight(
  d: Float64Array,
  origins: Float64Array,
  offsets: Float64Array,
  i: number,
): number {
  const pole = d[i];
  let product = origins[i] - pole + offsets[i];
  for (let j = 0; j < d.length; j++) {
    if (j !== i) product *= (origins[j] - pole + offsets[j]) / (d[j] - pole);
  }
  return Math.sqrt(product);
}

function vectorLength(
  d: Float64Array,
  weights: Float64Array,
  origin: number,
  offset: number,
): number {
  let sum = 0;
  for (let i = 0; i < d.length; i++) {
    const entry = weights[i] / (d[i] - origin - offset);
    sum += entry * entry;
  }
  return Math.sqrt(sum);
}

/** The terms of the poles from `start` up to `end`, and their derivative. */
interface Sums {
  value: number;
  slope: number;
}

function sumPoles(
  d: Float64Array,
  squares: Float64Array,
  start: number,
  end: number,
  origin: number,
  offset: number,
): Sums {
  let value = 0, slope = 0;
  for (let i = start; i < end; i++) {
    const inverse = 1 / (d[i] - origin - offset), term = squares[i] * inverse;
    value += term;
    slope += term * inverse;
  }
  return { value, slope };
}

/**
 * The root above d[j], as the nearer pole and the distance from it; NaN if it is not found.
 *
 * Each step fits two poles and a constant to the value and slope (Li), inside a shrinking bracket.
 */
function findRoot(
  d: Float64Array,
  squares: Float64Array,
  rho: number,
  j: number,
): [number, number] {
  const count = d.length, last = j === count - 1;
  if (count === 1) return [d[0], rho * squares[0]];
  const reach = last ? 2 * rho * squares.reduce((sum, square) => sum + square) : d[j + 1] - d[j];
  // x is the distance from the pole `near`, in the direction `sign`, so it is positive.
  let near = j, sign = 1, x = reach / 2, low = 0, high = reach;
  let fixedWeight = true, previous = Infinity;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const before = sumPoles(d, squares, 0, near, d[near], sign * x);
    const after = sumPoles(d, squares, near + 1, count, d[near], sign * x);
    const own = squares[near] / x, f = sign * (1 / rho + before.value + after.value) - own;
    const terms = 1 / rho + after.value - before.value + own;
    if (Math.abs(f) <= 2 * Number.EPSILON * terms) return [d[near], sign * x];
    if (iteration === 0 && f < 0 && !last) {
      [near, sign] = [j + 1, -1];
      continue;
    }
    if (f < 0) low = x;
    else high = x;
    if (Math.abs(f) > previous / 10) fixedWeight = !fixedWeight;
    previous = Math.abs(f);

    // f ≈ c − s/x + t/(g − x), with g the distance to the other pole
    const g = last ? d[j - 1] - d[j] : reach;
    const behind = fixedWeight || last ? 0 : sign > 0 ? before.slope : after.slope;
    const s = squares[near] + x * x * behind;
    const t = (g - x) ** 2 * (before.slope + after.slope - behind);
    const c = sign * (1 / rho + before.value + after.value) + x * behind - t / (g - x);
    const a = c * g + s + t, root = Math.sqrt(Math.abs(a * a - 4 * c * s * g));
    const signed = last ? -root : root;
    let next = a * signed > 0 ? 2 * s * g / (a + signed) : (a - signed) / (2 * c);
    if (Math.abs(next - x) <= 2 * Number.EPSILON * x || high - low <= 2 * Number.EPSILON * x) {
      return [d[near], sign * x];
    }
    if (!(next > low && next < high) || iteration > 40) {
      next = low === 0 ? high / 16 : Math.sqrt(low) * Math.sqrt(high);
    }
    x = next;
  }
  return [0, NaN];
}
