import { scalarWidth } from "@fermikit/kernels";
import { type BlockMatrix, multiplyVector } from "@fermikit/sparse-dbcsr-csr";

/** A Ritz value. */
export interface Node {
  readonly energy: number;
  /** The share of the levels that it stands for. */
  readonly weight: number;
  /** A level lies within this distance. */
  readonly residual: number;
}

/** Numbers in [−1, 1) that are the same on every rank. */
export function randomVector(length: number, seed: number): Float64Array {
  const vector = new Float64Array(length);
  for (let k = 0; k < length; k++) {
    let bits = Math.imul(k + 1, 0x9e3779b1) + Math.imul(seed, 0x85ebca6b);
    bits = Math.imul(bits ^ bits >>> 16, 0x21f0aaad);
    bits = Math.imul(bits ^ bits >>> 15, 0x735a2d97);
    vector[k] = (bits ^ bits >>> 15) / 2 ** 31;
  }
  return vector;
}

/**
 * The Gauss rule for the density of levels of a Hermitian matrix, as a random vector sees it.
 * Between any two of its nodes lies a level.
 */
export class SpectralQuadrature {
  readonly #matrix: BlockMatrix;
  readonly #alphas: number[] = [];
  readonly #betas: number[] = [];
  #vector: Float64Array;
  #previous: Float64Array;
  #exhausted = false;

  constructor(matrix: BlockMatrix, seed: number) {
    this.#matrix = matrix;
    this.#vector = randomVector(matrix.rows * scalarWidth(matrix.scalar), seed);
    this.#previous = new Float64Array(this.#vector.length);
  }

  /** The nodes, rising, after this many Lanczos steps in all. */
  nodes(steps: number): Node[] {
    while (this.#alphas.length < steps && !this.#exhausted) this.#step();
    return gaussRule(this.#alphas, this.#betas);
  }

  #step(): void {
    const v = this.#vector, previous = this.#previous;
    const beta = this.#betas.at(-1) ?? Math.sqrt(inner(v, v));
    for (let k = 0; k < v.length; k++) v[k] /= beta;
    const w = multiplyVector(this.#matrix, v), alpha = inner(v, w), before = inner(w, w);
    for (let k = 0; k < v.length; k++) w[k] -= alpha * v[k] + beta * previous[k];
    const after = inner(w, w);
    this.#alphas.push(alpha);
    this.#betas.push(Math.sqrt(after));
    this.#exhausted = !(after > 1e-24 * before);
    [this.#previous, this.#vector] = [v, w];
  }
}

function inner(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let k = 0; k < x.length; k++) total += x[k] * y[k];
  return total;
}

/** Diagonalizes the Lanczos matrix by QR steps, keeping the first and last rows of the vectors. */
function gaussRule(alphas: readonly number[], betas: readonly number[]): Node[] {
  const m = alphas.length, d = [...alphas], e = [...betas];
  const first = d.map((_, k): number => k === 0 ? 1 : 0), last = first.toReversed();
  const small = Number.EPSILON * Math.max(...d.map(Math.abs), ...e);

  for (let end = m - 1, sweeps = 0; end > 0 && sweeps < 50 * m; sweeps++) {
    let start = end;
    while (start > 0 && Math.abs(e[start - 1]) > small) start--;
    if (start === end) {
      end--;
      continue;
    }
    const half = (d[end - 1] - d[end]) / 2, coupling = e[end - 1];
    const shift = d[end] -
      coupling ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, coupling));
    for (let k = start, x = d[start] - shift, bulge = e[start]; k < end; k++) {
      const r = Math.sqrt(x * x + bulge * bulge), c = r ? x / r : 1, s = r ? bulge / r : 0;
      if (k > start) e[k - 1] = r;
      const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
      d[k] += s * t;
      d[k + 1] -= s * t;
      x = e[k] = c * t - e[k];
      if (k + 1 < end) {
        bulge = s * e[k + 1];
        e[k + 1] *= c;
      }
      rotate(first, k, c, s);
      rotate(last, k, c, s);
    }
  }
  return d
    .map((energy, k) => ({
      energy,
      weight: first[k] ** 2,
      residual: betas[m - 1] * Math.abs(last[k]),
    }))
    .sort((a, b) => a.energy - b.energy);
}

function rotate(row: number[], k: number, c: number, s: number): void {
  const left = row[k];
  row[k] = c * left + s * row[k + 1];
  row[k + 1] = c * row[k + 1] - s * left;
}
