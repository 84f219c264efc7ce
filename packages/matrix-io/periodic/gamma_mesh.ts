import { MAX_POINTS } from "../_limits.ts";
import type { KPoint, Triple } from "../types.ts";

/** The product of three positive integers. */
export function countDivisions(divisions: Triple, what: string): number {
  if (divisions.length !== 3 || !divisions.every((n) => Number.isInteger(n) && n > 0)) {
    throw new RangeError(
      `Cannot make the ${what} ${divisions.join("x")}: give three positive integers`,
    );
  }
  return divisions[0] * divisions[1] * divisions[2];
}

/**
 * An even mesh that includes Γ, with coordinates in (−½, ½]. With `timeReversal`, which holds for
 * models that are real in real space, only one of k and −k is listed, with the weight of both.
 *
 * @example
 * ```ts
 * import { gammaMesh } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const points = gammaMesh([4, 1, 1], { timeReversal: true });
 * assertEquals(points.map(({ k, weight }) => [k[0], weight]), [[0, 0.25], [0.25, 0.5], [0.5, 0.25]]);
 * ```
 */
export function gammaMesh(
  divisions: Triple,
  options: { readonly timeReversal?: boolean } = {},
): KPoint[] {
  const count = countDivisions(divisions, "k-mesh"), [a, b, c] = divisions;
  if (count > MAX_POINTS) {
    throw new RangeError(
      `Cannot make the k-mesh ${
        divisions.join("x")
      }: the limit is ${MAX_POINTS} points, use a coarser one`,
    );
  }
  const reduced = (m: number, n: number): number => (2 * m > n ? m - n : m) / n;
  const points: KPoint[] = [];
  for (let index = 0; index < count; index++) {
    const x = Math.floor(index / (b * c)), y = Math.floor(index / c) % b, z = index % c;
    const partner = options.timeReversal
      ? ((a - x) % a * b + (b - y) % b) * c + (c - z) % c
      : index;
    if (partner < index) continue;
    const k: Triple = [reduced(x, a), reduced(y, b), reduced(z, c)];
    points.push({ k, weight: (partner === index ? 1 : 2) / count });
  }
  return points;
}
