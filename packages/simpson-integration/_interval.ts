// Simpson's rule on nine equidistant nodes, and on every second and fourth of them.
//
// Halving the step h divides the rule's error by 16, so the difference of two steps both estimates
// the error and removes its leading term (Richardson). The three steps give two such differences,
// and whether they are in that ratio tells how far the estimate can be trusted.
//
// Equidistant nodes cannot tell a wave whose period divides the step from a constant, so each
// interval has one more node off their grid: the probe.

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
  readonly probe: Node;
  error: number;
}

/** The extrapolated rule, in units of 2h/45. */
const RULE = [7, 32, 12, 32, 14, 32, 12, 32, 7];

/** Probes lie a multiple of a power of two away from this irrational t. */
const FIRST_PROBE = Math.SQRT1_2;
/** Shorter intervals have too few digits for a probe. */
const LEAST_PROBED = 2 ** -24;

/**
 * Where an interval is probed, if at all. Of all such places it takes the one of the coarsest
 * spacing, so one half of an interval keeps its probe, and a restart finds the same ones.
 */
export function placeOfProbe(from: number, to: number): number | undefined {
  if (to - from < LEAST_PROBED) return undefined;
  for (let spacing = 1;; spacing /= 2) {
    const t = FIRST_PROBE + spacing * Math.ceil((from - FIRST_PROBE) / spacing);
    if (t < to) return t;
  }
}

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
 * Norms over this rank's entries: of the change of Simpson's rule from step 2h to h, of the change
 * of the extrapolated rule, and of the probe's miss of the polynomial through the nodes.
 */
export function measureChanges(
  interval: Interval,
  norm: "max" | "sum",
  weights?: Float64Array,
): [plain: number, extrapolated: number, miss: number] {
  const [a, b, c, d, e, f, g, h, i] = interval.nodes.map(({ value }) => value!);
  const [A, B, C, D, E, F, G, H, I] = interpolation(interval), probed = interval.probe.value!;
  const parts = new Float64Array(8), size = (k: number) => magnitude(parts[k], parts[k + 4]);
  let plain = 0, extrapolated = 0, miss = 0;
  for (let entry = 0; 2 * entry < a.length; entry++) {
    for (let part = 0, k = 2 * entry; part < 8; part += 4, k++) {
      const left = parts[part] = a[k] - 4 * b[k] + 6 * c[k] - 4 * d[k] + e[k];
      const right = parts[part + 1] = e[k] - 4 * f[k] + 6 * g[k] - 4 * h[k] + i[k];
      const coarse = 2 * (a[k] - 4 * c[k] + 6 * e[k] - 4 * g[k] + i[k]);
      parts[part + 2] = (16 * (left + right) - coarse) / 15;
      parts[part + 3] = A * a[k] + B * b[k] + C * c[k] + D * d[k] + E * e[k] + F * f[k] +
        G * g[k] + H * h[k] + I * i[k] - probed[k];
    }
    const weight = weights ? weights[entry] : 1;
    const first = weight * (size(0) + size(1)), second = weight * size(2);
    plain = norm === "sum" ? plain + first : Math.max(plain, first);
    extrapolated = norm === "sum" ? extrapolated + second : Math.max(extrapolated, second);
    miss = norm === "sum" ? miss + weight * size(3) : Math.max(miss, weight * size(3));
  }
  const factor = lengthOf(interval) / STEPS / 3;
  return [factor * plain, factor * extrapolated, lengthOf(interval) * miss];
}

/** Lagrange's weights of the nodes at the probe. */
function interpolation({ nodes, probe }: Interval): number[] {
  return nodes.map((own) =>
    nodes.reduce((weight, { t }) => t === own.t ? weight : weight * (probe.t - t) / (own.t - t), 1)
  );
}

/** The error of the extrapolated rule, from those three norms. */
export function estimateError([plain, extrapolated, miss]: Float64Array): number {
  // A polynomial of degree 8 is far closer than the plain rule, unless the nodes miss something.
  if (!(miss <= 10 * plain)) return 3 * Math.max(plain, extrapolated, miss);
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
