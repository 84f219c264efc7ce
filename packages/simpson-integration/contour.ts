import type { Coefficient, Complex } from "@fermikit/kernels";

/** A straight or circular piece of a contour. */
export interface Segment {
  /** Where it starts. */
  readonly from: Complex;
  /** Where it ends. */
  readonly to: Complex;
  /** For an arc, its center and the angle that it turns through, positive counterclockwise. */
  readonly circle?: { readonly center: Complex; readonly angle: number };
}

/** A path in the complex plane, as plain data. Each segment starts where the last one ends. */
export type Contour = readonly Segment[];

/** Options of {@linkcode arc}. */
export interface ArcOptions {
  /** The center, at one distance from both ends. Default: their midpoint, for a half circle. */
  readonly center?: Coefficient;
  /** The sense of the turn. Default: counterclockwise. */
  readonly clockwise?: boolean;
}

/** The straight line from one point to another. */
export function line(from: Coefficient, to: Coefficient): Contour {
  return [{ from: toPoint(from), to: toPoint(to) }];
}

/**
 * An arc of a circle from one point to another.
 *
 * @example The half circle above the real axis, from −1 to 1
 * ```ts
 * import { arc } from "@fermikit/simpson-integration";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(arc(-1, 1, { clockwise: true })[0].circle?.angle, -Math.PI);
 * ```
 */
export function arc(from: Coefficient, to: Coefficient, options: ArcOptions = {}): Contour {
  const a = toPoint(from), b = toPoint(to);
  const center = toPoint(options.center ?? { re: (a.re + b.re) / 2, im: (a.im + b.im) / 2 });
  const radius = distance(a, center), endRadius = distance(b, center);
  if (Math.abs(radius - endRadius) > 1e-12 * (radius + Math.hypot(center.re, center.im))) {
    throw new RangeError(
      `Cannot draw an arc about ${formatPoint(center)}: its ends are ${radius} and ${endRadius} ` +
        `away, choose a center at one distance from both`,
    );
  }
  if (radius > 0 && distance(a, b) === 0) {
    throw new RangeError(
      `Cannot draw an arc from ${formatPoint(a)} to itself: use circle() for a full turn`,
    );
  }
  const phase = (z: Complex): number => Math.atan2(z.im - center.im, z.re - center.re);
  const sense = options.clockwise ? -1 : 1, full = 2 * Math.PI;
  const angle = sense * ((sense * (phase(b) - phase(a)) + full) % full);
  return [{ from: a, to: b, circle: { center, angle } }];
}

/** A full circle, counterclockwise from its rightmost point. */
export function circle(center: Coefficient, radius: number): Contour {
  if (!(radius > 0 && radius < Infinity)) {
    throw new RangeError(`Cannot draw a circle of radius ${radius}: pass a positive number`);
  }
  const middle = toPoint(center), start = { re: middle.re + radius, im: middle.im };
  return [{ from: start, to: start, circle: { center: middle, angle: 2 * Math.PI } }];
}

/** One path along the given ones, each of which starts where the last one ends. */
export function joinContours(contours: readonly Contour[]): Contour {
  const segments = contours.flat();
  return segments.map((segment, k) => {
    if (k === 0) return segment;
    const end = segments[k - 1].to;
    const scale = Math.hypot(end.re, end.im) + distance(segment.from, segment.to);
    if (distance(end, segment.from) <= 1e-12 * scale) return { ...segment, from: end };
    throw new RangeError(
      `Cannot join the contours: segment ${k} starts at ${formatPoint(segment.from)}, ` +
        `move it to ${formatPoint(end)}, where the one before ends`,
    );
  });
}

/** z(t) and dz/dt, for t from 0 to 1. The ends are exact. */
export function trace({ from, to, circle }: Segment, t: number): { z: Complex; slope: Complex } {
  const end = t === 0 ? from : t === 1 ? to : undefined;
  if (!circle) {
    const slope = { re: to.re - from.re, im: to.im - from.im };
    return { z: end ?? { re: from.re + t * slope.re, im: from.im + t * slope.im }, slope };
  }
  const { center, angle } = circle, cos = Math.cos(t * angle), sin = Math.sin(t * angle);
  const x = from.re - center.re, y = from.im - center.im;
  const re = x * cos - y * sin, im = x * sin + y * cos;
  return {
    z: end ?? { re: center.re + re, im: center.im + im },
    slope: { re: -angle * im, im: angle * re },
  };
}

/** A point for a message, such as `1.5 − 0.25i`. */
export function formatPoint({ re, im }: Complex): string {
  const short = (x: number): number => Number(x.toPrecision(10));
  return im === 0 ? `${short(re)}` : `${short(re)} ${im < 0 ? "−" : "+"} ${short(Math.abs(im))}i`;
}

function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

function toPoint(value: Coefficient): Complex {
  const { re, im } = typeof value === "number" ? { re: value, im: 0 } : value;
  if (Number.isFinite(re) && Number.isFinite(im)) return { re, im };
  throw new RangeError(`Cannot lay a contour through (${re}, ${im}): pass finite numbers`);
}
