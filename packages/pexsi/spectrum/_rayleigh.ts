import { indefiniteOverlapError } from "../checks/overlap_verdict.ts";

/** A vector with its products by H and S. */
export interface Probe {
  readonly x: Float64Array;
  readonly Hx: Float64Array;
  readonly Sx: Float64Array;
}

const MAX_STEPS = 12;

/** Re x† y. */
export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

function combine(a: number, x: Float64Array, b: number, y: Float64Array): Float64Array {
  const sum = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) sum[i] = a * x[i] + b * y[i];
  return sum;
}

function mix(a: number, p: Probe, b: number, q: Probe): Probe {
  return {
    x: combine(a, p.x, b, q.x),
    Hx: combine(a, p.Hx, b, q.Hx),
    Sx: combine(a, p.Sx, b, q.Sx),
  };
}

/** The Rayleigh quotient x†Hx / x†Sx. */
export function quotient({ x, Hx, Sx }: Probe): number {
  const norm = dot(x, Sx);
  if (!(norm > 0)) throw indefiniteOverlapError();
  return dot(x, Hx) / norm;
}

/** The probe in the plane of p and q whose quotient is least (sign 1) or greatest (sign −1). */
function extremeInPlane(p: Probe, q: Probe, sign: number): Probe | undefined {
  const pp = dot(p.x, p.Sx);
  const r = mix(1, q, -dot(p.x, q.Sx) / pp, p);
  const rr = dot(r.x, r.Sx);
  if (!(rr > 1e-10 * Math.abs(dot(q.x, q.Sx)))) return undefined;
  const coupling = dot(p.x, r.Hx) / Math.sqrt(pp * rr);
  const angle = Math.atan2(-2 * sign * coupling, sign * (quotient(r) - quotient(p))) / 2;
  return mix(Math.cos(angle) / Math.sqrt(pp), p, Math.sin(angle) / Math.sqrt(rr), r);
}

/**
 * A rough estimate, from inside, of the lowest (sign 1) or highest (sign −1) level, by conjugate
 * gradients on the Rayleigh quotient. It needs no solves with S, only its inverse diagonal.
 */
export function extremeLevel(
  start: Probe,
  options: { probe: (x: Float64Array) => Probe; inverseDiagonal: Float64Array; sign: 1 | -1 },
): number {
  const { probe, inverseDiagonal, sign } = options;
  const width = start.x.length / inverseDiagonal.length;
  const first = quotient(start);
  let [p, level] = [start, first];
  let direction: Float64Array = new Float64Array(start.x.length);
  let lastSlope = Infinity;

  for (let step = 0; step < MAX_STEPS; step++) {
    const scale = 1 / Math.sqrt(dot(p.x, p.Sx));
    const residual = combine(scale, p.Hx, -scale * level, p.Sx);
    const gradient = new Float64Array(residual.length);
    for (let i = 0; i < gradient.length; i++) {
      gradient[i] = residual[i] * inverseDiagonal[i >> (width - 1)];
    }
    const slope = dot(gradient, residual);
    direction = combine(1, gradient, slope / lastSlope, direction);
    lastSlope = slope;
    const next = slope > 0 ? extremeInPlane(p, probe(direction), sign) : undefined;
    if (!next) break;
    const previous = level;
    [p, level] = [next, quotient(next)];
    if (step >= 2 && Math.abs(level - previous) < 0.02 * Math.abs(level - first)) break;
  }
  return level;
}
