import { euclideanNorm } from "../storage/norms.ts";

/** An estimate of an eigenvalue. A true one lies within `residual` of it. */
export interface RitzValue {
  readonly value: number;
  readonly residual: number;
}

/**
 * The lowest and highest Ritz values of a Hermitian operator on vectors of `length` numbers, once
 * `accept` takes them or after `maxIterations` steps. Complex vectors count as real ones of twice
 * the length. The extremes converge without reorthogonalization.
 */
export function lanczos(
  apply: (x: Float64Array) => Float64Array,
  length: number,
  accept: (lowest: RitzValue, highest: RitzValue) => boolean,
  maxIterations: number,
): [RitzValue, RitzValue] {
  const alphas: number[] = [], betas: number[] = [];
  let previous: Float64Array = new Float64Array(length);
  // The same irregular start on every rank
  let v: Float64Array = previous.map((_, k) => (Math.imul(k + 1, k + 7) * 0.7548776662 % 1) + 0.01);
  for (let step = 1, beta = euclideanNorm(v), largest = 0;; step++) {
    for (let k = 0; k < length; k++) v[k] /= beta;
    const w = apply(v);
    let alpha = 0;
    for (let k = 0; k < length; k++) alpha += v[k] * (w[k] -= beta * previous[k]);
    for (let k = 0; k < length; k++) w[k] -= alpha * v[k];
    alphas.push(alpha);
    betas.push(beta = euclideanNorm(w));
    largest = Math.max(largest, Math.abs(alpha), beta);
    const last = !(beta > 1e-14 * largest) || step >= maxIterations;
    if (last || step % 4 === 0) {
      const lowest = lowestRitzValue(alphas, betas, largest);
      const { value, residual } = lowestRitzValue(alphas.map((a) => -a), betas, largest);
      const highest = { value: -value, residual };
      if (last || (step >= MIN_STEPS && accept(lowest, highest))) return [lowest, highest];
    }
    previous = v, v = w;
  }
}

/** An isolated eigenvalue needs a few steps to show, however small the residual is before. */
const MIN_STEPS = 12;

/** By bisection on whether T − θ is positive definite, then inverse iteration for the vector. */
function lowestRitzValue(alphas: number[], betas: number[], largest: number): RitzValue {
  if (!(largest > 0)) return { value: largest, residual: 0 };
  const n = alphas.length, pivots = new Float64Array(n);
  const a = alphas.map((alpha) => alpha / largest), b = betas.map((beta) => beta / largest);
  const isDefinite = (shift: number): boolean =>
    a.every((_, k) => (pivots[k] = a[k] - shift - (k > 0 ? b[k - 1] ** 2 / pivots[k - 1] : 0)) > 0);
  let low = -4, high = 4;
  for (let halving = 0; halving < 56; halving++) {
    const middle = (low + high) / 2;
    if (isDefinite(middle)) low = middle;
    else high = middle;
  }
  isDefinite(low - 1e-13);
  // The lowest eigenvector alternates in sign, since every β is positive.
  const s = pivots.map((_, k) => (-1) ** k);
  for (let round = 0; round < 2; round++) {
    for (let k = 1; k < n; k++) s[k] -= b[k - 1] / pivots[k - 1] * s[k - 1];
    for (let k = n - 1; k >= 0; k--) s[k] = (s[k] - (k + 1 < n ? b[k] * s[k + 1] : 0)) / pivots[k];
  }
  return { value: high * largest, residual: betas[n - 1] * Math.abs(s[n - 1]) / euclideanNorm(s) };
}
