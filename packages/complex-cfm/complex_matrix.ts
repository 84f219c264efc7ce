import { DenseMatrix, type MatrixOptions } from "@fermikit/dense-fm";

/**
 * A dense matrix with complex entries, which every function of `@fermikit/dense-fm` takes. Its
 * `from`, `fromColumnMajor` and `identity` give complex matrices even for real numbers.
 *
 * @example
 * ```ts
 * import { ComplexMatrix } from "@fermikit/complex-cfm";
 * import { scale } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const Z = ComplexMatrix.identity(2);
 * scale(Z, { re: 0, im: 1 });
 * assertEquals(Z.get(1, 1), { re: 0, im: 1 });
 * ```
 */
export class ComplexMatrix extends DenseMatrix {
  /** A matrix of complex zeros. */
  constructor(rows: number, columns: number, options?: Omit<MatrixOptions, "scalar">) {
    super(rows, columns, { ...options, scalar: "complex" });
  }
}
