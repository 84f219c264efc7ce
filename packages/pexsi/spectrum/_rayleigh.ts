import { indefiniteOverlapError } from "../checks/overlap_verdict.ts";

/** A vector with its products by H and S. */
export interface Probe {
  readonly x: Float64Array;
  readonly Hx: Float64Array;
  readonly Sx: Float64Array;
}

/** What the search for an extreme level works with. */
export interface Descent {
  /** Brings the products of a probe up to date with its vector. */
  readonly multiply: (probe: Probe) => void;
  /** 1 / S(i,i). */
  readonly inverseDiagonal: Float64Array;
  /** Room for the direction of the search. */
  readonly direction: Probe;
}

const MAX_STEPS = 12;

/** Re x† y. */
export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** x = a x + b y. */
function combine(a: number, x: Float64Array, b: number, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] = a * x[i] + b * y[i];
}

/** x†Sx, which is positive for any overlap. */
function squaredNorm({ x, Sx }: Probe): number {
  const norm = dot(x, Sx);
  if (!(norm > 0)) throw indefiniteOverlapError();
  return norm;
}

/**
 * Turns p, with p†Sp = 1, in its plane with q to where the Rayleigh quotient is least (sign 1) or
 * greatest (sign −1). Says whether there is such a plane.
 */
function turn(p: Probe, q: Probe, level: number, sign: number): boolean {
  // r = q − along · p is orthogonal to p.
  const [along, qq, pHq] = [dot(p.x, q.Sx), squaredNorm(q), dot(p.x, q.Hx)];
  const rr = qq - along ** 2;
  if (!(rr > 1e-8 * qq)) return false;
  const other = (dot(q.x, q.Hx) - 2 * along * pHq + along ** 2 * level) / rr;
  const coupling = (pHq - along * level) / Math.sqrt(rr);
  const angle = Math.atan2(-2 * sign * coupling, sign * (other - level)) / 2;
  const b = Math.sin(angle) / Math.sqrt(rr);
  for (const key of ["x", "Hx", "Sx"] as const) {
    combine(Math.cos(angle) - b * along, p[key], b, q[key]);
  }
  return true;
}

/** r† D⁻¹ r for the residual r = (H − level · S) x. */
function squaredResidual({ Hx, Sx }: Probe, level: number, inverse: Float64Array): number {
  const shift = Hx.length / inverse.length - 1;
  let sum = 0;
  for (let i = 0; i < Hx.length; i++) sum += (Hx[i] - level * Sx[i]) ** 2 * inverse[i >> shift];
  return sum;
}

/** d = D⁻¹ r + keep · d. */
function redirect(d: Float64Array, keep: number, p: Probe, level: number, inverse: Float64Array) {
  const { Hx, Sx } = p;
  const shift = d.length / inverse.length - 1;
  for (let i = 0; i < d.length; i++) {
    d[i] = (Hx[i] - level * Sx[i]) * inverse[i >> shift] + keep * d[i];
  }
}

/**
 * A rough estimate, from inside, of the lowest (sign 1) or highest (sign −1) level, by conjugate
 * gradients on the Rayleigh quotient. It needs no solves with S, and overwrites the probe.
 */
export function extremeLevel(p: Probe, sign: 1 | -1, descent: Descent): number {
  const { multiply, inverseDiagonal, direction } = descent;
  const scale = 1 / Math.sqrt(squaredNorm(p));
  for (const vector of [p.x, p.Hx, p.Sx]) combine(scale, vector, 0, vector);
  const first = dot(p.x, p.Hx);
  let [level, lastSlope] = [first, Infinity];

  for (let step = 0; step < MAX_STEPS; step++) {
    const slope = squaredResidual(p, level, inverseDiagonal);
    if (!(slope > (1e-12 * level) ** 2)) break;
    redirect(direction.x, slope / lastSlope, p, level, inverseDiagonal);
    lastSlope = slope;
    multiply(direction);
    if (!turn(p, direction, level, sign)) break;
    const previous = level;
    level = dot(p.x, p.Hx) / squaredNorm(p);
    if (step >= 2 && Math.abs(level - previous) < 0.03 * Math.abs(level - first)) break;
  }
  return level;
}
