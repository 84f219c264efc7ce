/**
 * The complex dense matrix, and what only complex matrices need: their real and imaginary parts.
 * All linear algebra is that of `@fermikit/dense-fm`, which is written once for both scalars.
 *
 * @example A Green's function G = (z − H)⁻¹ of a real H
 * ```ts
 * import { ComplexMatrix, imaginaryPart } from "@fermikit/complex-cfm";
 * import { add, DenseMatrix, invertInPlace } from "@fermikit/dense-fm";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const G = ComplexMatrix.identity(2);
 * add(G, DenseMatrix.from([[0, 1], [1, 0]]), { alpha: { re: 0, im: 1 }, beta: -1 });
 * invertInPlace(G);
 * assertAlmostEquals(imaginaryPart(G).get(0, 0).re, -0.5);
 * ```
 *
 * @module
 */

export { ComplexMatrix } from "./complex_matrix.ts";
export { multiplyParts, type MultiplyPartsOptions } from "./multiply_parts.ts";
export { conjugate, fromParts, imaginaryPart, type Parts, realPart } from "./parts.ts";
