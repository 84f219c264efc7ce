import { assertAlmostEquals, assertLess, assertThrows } from "@std/assert";
import fc from "fast-check";
import * as ml from "ml-matrix";
import { fromMlMatrix, toMlMatrix } from "./ml_matrix.ts";
import * as fm from "./mod.ts";

Deno.test("products, inverses, determinants and spectra agree with ml-matrix", () => {
  const sizes = fc.integer({ min: 1, max: 40 }), backends = fc.constantFrom("wasm", "auto");
  const property = fc.property(sizes, fc.nat(1000), backends, (size, seed, backend) => {
    const M = toMlMatrix(new fm.DenseMatrix(size, size).fillRandom(seed));
    const A = fromMlMatrix(M, { backend });
    const assertSame = (ours: ml.Matrix, theirs: ml.Matrix) =>
      assertLess(ml.Matrix.sub(ours, theirs).norm(), 1e-10 * theirs.norm());
    const row = (values: ArrayLike<number>) => ml.Matrix.rowVector(Array.from(values));
    assertSame(toMlMatrix(fm.multiply(A, A, { right: "transpose" })), M.mmul(M.transpose()));
    assertSame(toMlMatrix(fm.inverse(A)), ml.inverse(M));
    assertAlmostEquals(fm.determinant(A).re / ml.determinant(M), 1, 1e-10);
    assertSame(row(fm.pseudoInverseInPlace(A).singularValues), row(new ml.SVD(M).diagonal));
    const H = ml.Matrix.add(M, M.transpose());
    const { values } = fm.diagonalizeInPlace(fromMlMatrix(H, { backend }));
    assertSame(row(values), row(new ml.EVD(H).realEigenvalues));
  });
  fc.assert(property, { seed: 3, numRuns: 12 });
});

Deno.test("toMlMatrix() refuses a complex matrix", () => {
  assertThrows(() => toMlMatrix(fm.DenseMatrix.from([[{ re: 1, im: 1 }]])), RangeError, "parts");
});
