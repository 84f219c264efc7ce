import { assert, assertAlmostEquals, assertEquals, assertLessOrEqual } from "@std/assert";
import { EigenvalueDecomposition } from "ml-matrix";
import {
  add,
  addToDiagonal,
  type BlockMatrix,
  dot,
  extremeEigenvalues,
  filterBlocks,
  gershgorinBounds,
  multiplyVector,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  trace,
  truncate,
} from "../mod.ts";
import type { Cases } from "./cases.ts";
import { assertSame, Dense, largestSingularValue } from "./oracle.ts";

/** A vector of halves in a matrix's scalar, and the same as a dense diagonal matrix. */
function randomVector(cases: Cases, { scalar }: BlockMatrix, size: number): [Float64Array, Dense] {
  const vector = new Float64Array(scalar === "real" ? size : 2 * size).map(() =>
    cases.below(9) / 2 - 2
  );
  const D = Dense.zeros(size, size);
  for (let k = 0; k < size; k++) {
    if (scalar === "real") D.set(k, k, vector[k], 0);
    else D.set(k, k, vector[2 * k], vector[2 * k + 1]);
  }
  return [vector, D];
}

function denseNorms(D: Dense, like: BlockMatrix) {
  return {
    frobenius: D.magnitudes().norm(),
    mixed: largestSingularValue(D.blockNorms(like)),
    spectral: largestSingularValue(D.realified()),
  };
}

export const ALGEBRA_PROPERTIES: Record<string, (cases: Cases) => void> = {
  "add(), scale() and dot() match the dense results for any two kinds"(cases) {
    const { matrix: A, dense: a } = cases.any();
    const layout = cases.layout(A.layout.rows.sizes, A.layout.columns.sizes);
    const { matrix: B, dense: b } = cases.sample(
      layout,
      cases.below(2) ? { symmetry: A.symmetry } : {},
    );
    const beta = { re: -0.5, im: cases.pick([0, 2]) }, sum = add(A, B, { alpha: 3, beta });
    assertSame(sum, a.scaled(3).plus(b.scaled(beta.re, beta.im)));
    if (beta.im === 0 && A.symmetry === B.symmetry) assertEquals(sum.symmetry, A.symmetry);
    assertSame(scale(A, beta), a.scaled(beta.re, beta.im));
    const { re, im } = a.mirrored("hermitian").times(b), actual = dot(A, B);
    assertAlmostEquals(actual.re, re.trace(), 1e-12);
    assertAlmostEquals(actual.im, im.trace(), 1e-12);
  },

  "addToDiagonal() and trace() match the dense results"(cases) {
    const { matrix: A, dense } = cases.sample(cases.layout(cases.sizes()));
    const shift = { re: 2, im: cases.pick([0, -1]) }, shifted = addToDiagonal(A, shift);
    const expected = dense.plus(dense.map((r, c) => r === c ? shift : { re: 0, im: 0 }));
    assertSame(shifted, expected);
    assertAlmostEquals(trace(shifted).re, expected.re.trace(), 1e-13);
    assertAlmostEquals(trace(shifted).im, expected.im.trace(), 1e-13);
  },

  "scaleRows(), scaleColumns() and multiplyVector() match the dense results"(cases) {
    const { matrix: A, dense } = cases.any();
    const [rows, left] = randomVector(cases, A, A.rows),
      [columns, right] = randomVector(cases, A, A.columns);
    const factors = (x: Float64Array) =>
      A.scalar === "real"
        ? x
        : Array.from({ length: x.length / 2 }, (_, k) => ({ re: x[2 * k], im: x[2 * k + 1] }));
    assertSame(scaleRows(A, factors(rows)), left.times(dense));
    assertSame(scaleColumns(A, factors(columns)), dense.times(right));
    assertSame(scaleRows(A, Array(A.rows).fill({ re: 0, im: 1 })), dense.scaled(0, 1));
    const { re, im } = dense.times(right), [real, imaginary] = [re.sum("row"), im.sum("row")];
    const expected = real.flatMap((x, r) => A.scalar === "real" ? [x] : [x, imaginary[r]]);
    multiplyVector(A, columns).forEach((y, k) => assertAlmostEquals(y, expected[k], 1e-13));
    assertSame(A, dense);
  },

  "norm() matches the dense norms"(cases) {
    const { matrix: A, dense } = cases.any(),
      sizes = dense.magnitudes(),
      exact = denseNorms(dense, A);
    assertAlmostEquals(norm(A), exact.frobenius, 1e-12);
    assertAlmostEquals(norm(A, "max"), sizes.max(), 1e-12);
    assertAlmostEquals(norm(A, "one"), Math.max(...sizes.sum("column")), 1e-12);
    assertAlmostEquals(norm(A, "infinity"), Math.max(...sizes.sum("row")), 1e-12);
    assertAlmostEquals(norm(A, "mixed"), exact.mixed, 1e-3 * exact.mixed);
    assertAlmostEquals(norm(A, "spectral"), exact.spectral, 1e-3 * exact.spectral);
  },

  "Gershgorin's bounds enclose the spectrum, and Lanczos finds its ends"(cases) {
    const { matrix: A, dense } = cases.sample(cases.layout(cases.sizes()), {
      symmetry: "hermitian",
    });
    const levels = new EigenvalueDecomposition(dense.realified()).realEigenvalues;
    const [least, most] = [Math.min(...levels), Math.max(...levels)];
    const { lower, upper } = gershgorinBounds(A), radii = dense.magnitudes().sum("row");
    const centers = dense.re.diag();
    assertAlmostEquals(
      upper,
      Math.max(...centers.map((x, r) => x + radii[r] - Math.abs(x))),
      1e-12,
    );
    assert(lower <= least + 1e-12 && most <= upper + 1e-12);
    const { lowest, highest, residual } = extremeEigenvalues(A, { tolerance: 1e-7 });
    assertLessOrEqual(residual, 1e-7 * Math.max(-least, most) + 1e-13);
    assertAlmostEquals(lowest, least, residual + 1e-12);
    assertAlmostEquals(highest, most, residual + 1e-12);
  },

  "truncate() drops the smallest blocks and stays within the error"(cases) {
    const magnitude = (): number => 2 ** -cases.below(14);
    const { matrix: A, dense } = cases.sample(cases.layout(cases.sizes([1, 2, 3], 8)), {
      magnitude,
    });
    const allowed = 2 ** -cases.below(8), norms = dense.blockNorms(A).to1DArray();
    for (const kind of ["frobenius", "mixed", "spectral"] as const) {
      const { matrix, error, threshold } = truncate(A, allowed, { norm: kind });
      const lost = (B: BlockMatrix): Dense => dense.plus(Dense.fromBlocks(B).scaled(-1));
      assertLessOrEqual(denseNorms(lost(matrix), A)[kind], error * (1 + 1e-12));
      assertLessOrEqual(error, allowed);
      assertEquals(matrix.storage, filterBlocks(A, threshold).storage);
      // Dropping the next larger blocks too would have been too much, in the bound that is used.
      const next = Math.min(...norms.filter((size) => size > threshold));
      if (kind === "spectral" || next === Infinity) continue;
      const N = lost(filterBlocks(A, 1.01 * next)).blockNorms(A);
      const bound = Math.sqrt(Math.max(...N.sum("row")) * Math.max(...N.sum("column")));
      assert((kind === "mixed" ? bound : N.norm()) > allowed);
    }
  },
};
