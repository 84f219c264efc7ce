import { type Complex, type Kernels, subview, zeros } from "@fermikit/kernels";
import { dampedBasis, tabulate } from "./_basis.ts";
import { LeastSquares } from "./_least_squares.ts";
import { sampleEnergies } from "./_samples.ts";
import { rationalZeros } from "./_zeros.ts";
import { distanceToLevels, type EnergyFunction, type FitTarget, middle } from "./target.ts";

const SAMPLES = 7;

/** What one step of vector fitting works on. */
export interface PoleFit {
  readonly kernels: Kernels;
  readonly target: FitTarget;
  /** The functions that share the poles. */
  readonly functions: readonly EnergyFunction[];
  /** Poles that take part but stay where they are. */
  readonly fixed: readonly Complex[];
}

/** The poles after a step. */
export interface Relocation {
  /** Those that are where the step wants them. */
  readonly poles: Complex[];
  /** Those that stand in for two real poles, to which the others have yet to adapt. */
  readonly merged: Complex[];
}

/**
 * One pole above the axis for each conjugate pair of zeros, and for each two real ones. A pole made
 * of real zeros keeps the product of their distances from the center.
 */
function upperHalf(roots: readonly Complex[], center: number): Relocation {
  const isReal = (root: Complex) =>
    !roots.some((other) =>
      other !== root && Math.hypot(other.re - root.re, other.im + root.im) < Math.abs(root.im) / 2
    );
  const real = roots.filter(isReal).sort((a, b) => a.re - b.re);
  const poles = roots.filter((root) => root.im > 0 && !real.includes(root));
  const merged = [];
  for (let k = 0; k + 1 < real.length; k += 2) {
    const [a, b] = [real[k].re - center, real[k + 1].re - center];
    const radius = Math.sqrt(Math.abs(a * b));
    const cosine = Math.min(Math.max(radius * (1 / a + 1 / b) / 2, -0.9), 0.9);
    merged.push({ re: center + radius * cosine, im: radius * Math.sqrt(1 - cosine ** 2) });
  }
  return { poles, merged };
}

/** How bold a step is. */
export interface StepControl {
  /** The price of moving the poles, relative to the present misfit. */
  readonly damping: number;
  /** Take a Gauss–Newton step, which converges, rather than a plain one, which reaches farther. */
  readonly isNewton: boolean;
}

/**
 * One step of vector fitting (Gustavsen and Semlyen): find σ = c + Re Σ r / (x − z) such that every
 * σ f is fitted best by the present poles. The zeros of σ are better poles. Returns nothing if
 * they are unusable.
 *
 * The plain method breaks down on a step, because σ = 1 − f makes σ f vanish. So σ − 1 is damped,
 * and the Newton form fits f + (σ − 1) · fit(f), which gains nothing from a small σ.
 */
export function relocatePoles(
  fit: PoleFit,
  free: readonly Complex[],
  { damping, isNewton }: StepControl,
): Relocation | undefined {
  const { kernels, target, functions, fixed } = fit;
  const poles = [...free, ...fixed];
  const energies = sampleEnergies(target, poles, SAMPLES);
  const A = dampedBasis(target, poles, energies);
  const [m, n, count] = [energies.length, 2 * free.length + 1, functions.length];

  // The functions of all poles, after the constant 1. The first n make up σ.
  const basis = zeros(m, A.columns + 1);
  const poleColumns = subview(basis, 0, 1, m, A.columns);
  kernels.copy("none", subview(A, 0, 0, m, A.columns), poleColumns);
  basis.data.fill(1, 0, m);

  const numerator = new LeastSquares(kernels, A);
  const values = tabulate(functions, energies, A.rows);
  const factors = zeros(m, count);
  kernels.copy("none", subview(values, 0, 0, m, count), factors);
  const X = numerator.solve(values);
  if (isNewton) kernels.gemm("none", "none", 1, poleColumns, X, 0, factors);

  const products = zeros(A.rows, n * count);
  for (let k = 0; k < count; k++) {
    const factor = factors.data.subarray(k * m, (k + 1) * m);
    scaleRows(basis.data, factor, n, products.data.subarray(k * n * A.rows), A.rows);
  }
  const misfits = numerator.residuals(products);

  // The misfits of all functions, over the damping of σ − 1 at the samples and of its residues.
  const B = zeros(m * (count + 1) + n, n);
  const present = zeros(B.rows, 1);
  for (let k = 0; k < count; k++) {
    kernels.copy("none", subview(misfits, 0, k * n, m, n), subview(B, k * m, 0, m, n));
    kernels.copy("none", subview(values, A.columns, k, m, 1), subview(present, k * m, 0, m, 1));
  }
  const price = (damping * kernels.norm(present) + Number.EPSILON) / Math.sqrt(m);
  kernels.add("none", price, subview(basis, 0, 0, m, n), 0, subview(B, count * m, 0, m, n));
  for (let j = 0; j < n; j++) B.data[B.rows - n + j + j * B.rows] = 1e-4 * price;
  const c = new LeastSquares(kernels, B).solve(present).data;

  const residues = free.map((pole, j) => {
    const half = distanceToLevels(pole, target.intervals) / 2;
    return { re: -half * c[2 * j + 1], im: -half * c[2 * j + 2] };
  });
  const moved = upperHalf(rationalZeros(free, residues, 1 - c[0]), middle(target.window));
  const isUsable = ({ re, im }: Complex) => Number.isFinite(re + im) && im > 1e-14 * Math.abs(re);
  const all = [...moved.poles, ...moved.merged];
  return all.length === free.length && all.every(isUsable) ? moved : undefined;
}

function scaleRows(
  from: Float64Array,
  factors: Float64Array,
  columns: number,
  to: Float64Array,
  stride: number,
) {
  const m = factors.length;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < m; i++) to[i + j * stride] = factors[i] * from[i + j * m];
  }
}
