import { assertEquals, assertThrows } from "@std/assert";
import * as fm from "../mod.ts";
import { DenseMatrix } from "../mod.ts";

Deno.test("a matrix that is too large is refused with its size", () => {
  assertThrows(() => new DenseMatrix(70_000, 70_000), RangeError, "70000×70000");
  assertThrows(() => new DenseMatrix(70_000, 70_000), RangeError, "39.2 GB");
});

Deno.test("toString() gives the size, kind and layout", () => {
  assertEquals(
    `${new DenseMatrix(5, 3, { name: "H", blockSize: { rows: 2, columns: 4 } })}`,
    `5×3 real double matrix "H" in 2×4 blocks from rank (0, 0) of a 1×1 grid`,
  );
});

Deno.test("wrong calls are refused", () => {
  const A = DenseMatrix.identity(3),
    wide = new DenseMatrix(3, 4),
    Z = A.like({ scalar: "complex" });
  const calls: [string, () => unknown][] = [
    ["whole sizes", () => new DenseMatrix(2.5, 1)],
    ["block", () => new DenseMatrix(2, 2, { blockSize: 0 })],
    ["row 1 has 1", () => DenseMatrix.from([[1, 2], [3]])],
    [
      "give 4",
      () => DenseMatrix.fromColumnMajor({ rows: 2, columns: 2, data: new Float64Array(3) }),
    ],
    ["(3, 0)", () => A.get(3, 0)],
    ["stay within", () => A.view({ row: 1, rows: 3 })],
    ["real matrix", () => fm.scale(A, { re: 0, im: 1 })],
    ["must be 3×4", () => fm.add(A, wide)],
    ["real part", () => fm.copy(Z, A)],
    ["inner sizes", () => fm.multiply(wide, A)],
    ["complex matrix", () => fm.multiply(A, Z)],
    ["shares entries", () => fm.multiply(A, A, { into: A })],
    ["square", () => fm.inverse(wide)],
    ["one for each", () => fm.scaleColumns(wide, [1, 2, 3])],
    ["hermitian", () => fm.rankUpdate(Z, Z.clone(), { operation: "transpose" })],
    ['"T"', () => fm.multiply(A, A, { left: "T" as "transpose" })],
    ["threshold", () => fm.pseudoInverseInPlace(A, { threshold: NaN })],
  ];
  for (const [part, call] of calls) assertThrows(call, RangeError, part);
});

Deno.test("a badly scaled matrix is not taken for a singular one, but a rounded zero is", () => {
  assertEquals(fm.inverse(DenseMatrix.from([[1, 1], [0, 2 ** -99]])).get(1, 1).re, 2 ** 99);
  const rounded = DenseMatrix.from([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]]);
  assertEquals(assertThrows(() => fm.inverse(rounded), fm.SingularMatrixError).index, 2);
});

Deno.test("empty matrices pass through every factorization", () => {
  for (const backend of ["wasm", "auto"] as const) {
    const empty = new DenseMatrix(0, 0, { backend });
    for (
      const use of [fm.choleskyInPlace, fm.invertFromCholesky, fm.inverse, fm.gramSchmidtInPlace]
    ) use(empty);
    assertEquals(fm.determinant(empty), { re: 1, im: 0 });
    assertEquals(fm.pseudoInverseInPlace(empty).rank, 0);
    assertEquals(fm.diagonalizeInPlace(empty).values.length, 0);
  }
});
