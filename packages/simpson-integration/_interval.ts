// Simpson's rule on nine equidistant nodes, and on every second and fourth of them.
//
// Halving the step h divides the rule's error by 16, so the difference of two steps both estimates
// the error and removes its leading term (Richardson). The three steps give two such differences,
// and whether they are in that ratio tells how far the estimate can be trusted.

/** The steps in an interval. */
export const STEPS = 8;

/** A point of a segment, and f(z(t)) dz/dt there once it is known. */
export interface Node {
  readonly segment: number;
  readonly t: number;
  value?: Float64Array;
}

/** A stretch of a segment. */
export interface Interval {
  readonly nodes: readonly Node[];
  error: number;
}

/** The extrapolated rule, in units of 2h/45. */
const RULE = [7, 32, 12, 32, 14, 32, 12, 32, 7];

/** An interval's length in t. */
export function lengthOf({ nodes }: Interval): number {
  return nodes[STEPS].t - nodes[0].t;
}

/** Adds the interval's integral to `sum`. */
export function accumulate(interval: Interval, sum: Float64Array): void {
  interval.nodes.forEach(({ value }, k) => {
    const weight = RULE[k] * 2 / 45 * lengthOf(interval) / STEPS;
    for (let e = 0; e < sum.length; e++) sum[e] += weight * value![e];
  });
}

/**
 * Norms over this rank's entries: of the change of Simpson's rule from step 2h to h, and of the
 * change of the extrapolated rule.
 */
export function measureChanges(
  interval: Interval,
  norm: "max" | "sum",
  weights?: Float64Array,
): [plain: number, extrapolated: number] {
  const [a, b, c, d, e, f, g, h, i] = interval.nodes.map(({ value }) => value!);
  const parts = new Float64Array(6), size = (k: number) => magnitude(parts[k], parts[k + 3]);
  let plain = 0, extrapolated = 0;
  for (let entry = 0; 2 * entry < a.length; entry++) {
    for (let part = 0, k = 2 * entry; part < 6; part += 3, k++) {
      const left = parts[part] = a[k] - 4 * b[k] + 6 * c[k] - 4 * d[k] + e[k];
      const right = parts[part + 1] = e[k] - 4 * f[k] + 6 * g[k] - 4 * h[k] + i[k];
      const coarse = 2 * (a[k] - 4 * c[k] + 6 * e[k] - 4 * g[k] + i[k]);
      parts[part + 2] = (16 * (left + right) - coarse) / 15;
    }
    const weight = weights ? weights[entry] : 1;
    const first = weight * (size(0) + size(1)), second = weight * size(2);
    plain = norm === "sum" ? plain + first : Math.max(plain, first);
    extrapolated = norm === "sum" ? extrapolated + second : Math.max(extrapolated, second);
  }
  const factor = lengthOf(interval) / STEPS / 3;
  return [factor * plain, factor * extrapolated];
}

/** The error of the extrapolated rule, from those two changes. */
export function estimateError(plain: number, extrapolated: number): number {
  // Where the integrand is resolved the error is a 63rd of the second change. The margin and the
  // floor are for a change that happens to vanish.
  if (extrapolated < plain / 20) return Math.max(extrapolated / 4, plain / 100);
  return 3 * Math.max(plain, extrapolated);
}

/** As `Math.hypot`, which is slow. */
function magnitude(re: number, im: number): number {
  const squared = re * re + im * im;
  return squared > 1e-290 && squared < 1e290 ? Math.sqrt(squared) : Math.abs(re) + Math.abs(im);
}
