/**
 * Adaptive Simpson's rule for complex numbers, arrays and distributed matrices, along lines and
 * arcs in the complex plane.
 *
 * @example A quarter of the way around the origin
 * ```ts
 * import { arc, integrate } from "@fermikit/simpson-integration";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value } = integrate((z) => z, arc(1, { re: 0, im: 1 }, { center: 0 }));
 * assertAlmostEquals(value.re, -1, 1e-8);
 * ```
 *
 * @module
 */

export {
  arc,
  type ArcOptions,
  circle,
  type Contour,
  joinContours,
  line,
  type Segment,
} from "./contour.ts";
export { integrate } from "./integrate.ts";
export { IntegrationError } from "./integration_error.ts";
export { SimpsonRule } from "./simpson_rule.ts";
export type { Integral, IntegrandValue, SimpsonOptions } from "./types.ts";
