import type { RunControls } from "@fermikit/blacs-grid";
import type { Complex } from "@fermikit/kernels";
import type { Contour } from "./contour.ts";
import { SimpsonRule } from "./simpson_rule.ts";
import type { Integral, IntegrandValue, SimpsonOptions } from "./types.ts";

/**
 * ∫ f(z) dz along a contour, to a tolerance.
 *
 * @param integrand f, which may return the same array or matrix each time.
 * @param contour The path.
 * @param options The tolerance, weights and limits.
 * @returns The integral with an estimate of its error, and the nodes.
 * @throws {IntegrationError} Where f is not finite, or the tolerance is out of reach.
 *
 * @example The residue of 1/z
 * ```ts
 * import { circle, integrate } from "@fermikit/simpson-integration";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value } = integrate(({ re, im }) => {
 *   const norm = re * re + im * im;
 *   return { re: re / norm, im: -im / norm };
 * }, circle(0.5, 1));
 * assertAlmostEquals(value.im, 2 * Math.PI, 1e-8);
 * ```
 */
export function integrate<T extends IntegrandValue>(
  integrand: (z: Complex) => T,
  contour: Contour,
  options: SimpsonOptions & RunControls = {},
): Integral<T> {
  const rule = new SimpsonRule<T>(contour, options);
  while (!rule.converged) {
    options.signal?.throwIfAborted();
    rule.addValues(rule.nextNodes(1).map((z) => integrand(z)));
    const done = rule.evaluations;
    options.onProgress?.({ stage: "integration", done, total: rule.converged ? done : done + 8 });
  }
  return rule.result();
}
