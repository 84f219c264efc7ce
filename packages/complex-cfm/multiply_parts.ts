import { multiply } from "@fermikit/dense-fm";
import type { Operation } from "@fermikit/kernels";
import { checkParts, type Parts } from "./parts.ts";

/** Options of {@link multiplyParts}: into ← α op(A) op(B) + β into. */
export interface MultiplyPartsOptions {
  /** What is done to the left factor. */
  readonly left?: Operation;
  /** What is done to the right factor. */
  readonly right?: Operation;
  /** 1 by default. */
  readonly alpha?: number;
  /** 0 by default, at which `into` is not read. */
  readonly beta?: number;
  /** The result, which shares no entries with the factors. By default new matrices. */
  readonly into?: Parts;
}

/**
 * The product of complex matrices that are kept as real and imaginary parts, by four real products.
 *
 * @example i · i = −1
 * ```ts
 * import { multiplyParts } from "@fermikit/complex-cfm";
 * import { DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const i = { real: DenseMatrix.from([[0]]), imaginary: DenseMatrix.from([[1]]) };
 * assertEquals(multiplyParts(i, i).real.get(0, 0).re, -1);
 * ```
 */
export function multiplyParts(A: Parts, B: Parts, options: MultiplyPartsOptions = {}): Parts {
  const { left, right, alpha = 1, beta = 0, into } = options;
  for (const parts of [A, B, into ?? {}]) checkParts(parts);
  const factors = [A.real, A.imaginary, B.real, B.imaginary];
  const clash = into && (into.real.sharesEntriesWith(into.imaginary) ||
    factors.some((factor) =>
      [into.real, into.imaginary].some((part) => part.sharesEntriesWith(factor))
    ));
  if (clash) throw new RangeError("Cannot multiply: a part of the result is used twice, clone it");

  const a = left === "adjoint" ? -1 : 1,
    b = right === "adjoint" ? -1 : 1,
    first = { left, right, beta };
  const real = multiply(A.real, B.real, { ...first, alpha, into: into?.real });
  const imaginary = multiply(A.real, B.imaginary, {
    ...first,
    alpha: b * alpha,
    into: into?.imaginary,
  });
  multiply(A.imaginary, B.imaginary, { left, right, alpha: -a * b * alpha, beta: 1, into: real });
  multiply(A.imaginary, B.real, { left, right, alpha: a * alpha, beta: 1, into: imaginary });
  return { real, imaginary };
}
