import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { entryOf, setEntry, subview, zeros } from "./mod.ts";
import {
  changed,
  coefficients,
  diagonals,
  dominantMatrix,
  embedded,
  forAll,
  hermitianMatrix,
  operations,
  randomMatrix,
  sides,
  sizes,
  testKernels,
  triangles,
} from "./testing/cases.ts";
import {
  applied,
  assertClose,
  combined,
  identity,
  mapped,
  poisoned,
  product,
  spliced,
  triangular,
} from "./testing/reference.ts";

testKernels("trmm() matches the definition and trsm() undoes it", (kernels, scalar) => {
  forAll([sides, triangles, operations, diagonals, coefficients(scalar), sizes, sizes], [
    ["left", "lower", "none", "general", 0.5, 263, 7],
    ["right", "lower", "adjoint", "unit", -1, 263, 7],
    ["right", "upper", "transpose", "general", 1, 70, 201],
    ["left", "upper", "none", "unit", 1, 70, 201],
  ], (side, triangle, op, diagonal, alpha, size, count) => {
    const A = dominantMatrix(size, scalar), T = applied(op, triangular(triangle, diagonal, A));
    const hidden = mapped(A, (value, i, j) => i === j && diagonal === "unit" ? NaN : value);
    const half = embedded(poisoned(triangle, hidden)), left = side === "left";
    const X = randomMatrix(left ? size : count, left ? count : size, scalar);
    const B = left ? product(T, X) : product(X, T);
    const multiplied = changed(
      X,
      (X) => kernels.trmm(side, triangle, op, diagonal, alpha, half, X),
    );
    assertClose(multiplied, combined(alpha, B, 0, B), "trmm");
    const solved = changed(B, (B) => kernels.trsm(side, triangle, op, diagonal, alpha, half, B));
    assertClose(solved, combined(alpha, X, 0, X), "trsm");
  }, 120);
});

testKernels("trtri() inverts one triangle, or finds the zero", (kernels, scalar) => {
  forAll(
    [triangles, diagonals, sizes],
    [["lower", "unit", 75], ["upper", "general", 75]],
    (triangle, diagonal, size) => {
      const A = dominantMatrix(size, scalar);
      const X = changed(A, (A) => assertEquals(kernels.trtri(triangle, diagonal, A), -1));
      const both = [A, X].map((M) => triangular(triangle, diagonal, M));
      assertClose(product(...both), identity(size, scalar));
      const written = (i: number, j: number) =>
        i === j ? diagonal === "general" : (i > j) === (triangle === "lower");
      assertClose(
        mapped(X, (value, i, j) => written(i, j) ? entryOf(A, i, j) : value),
        A,
        "rest",
        0,
      );
    },
    20,
  );
  const singular = mapped(identity(5, scalar), (value, i) => i === 3 ? 0 : value);
  assertEquals(kernels.trtri("upper", "general", singular), 3);
});

testKernels("potrf() reconstructs the matrix, or names the bad pivot", (kernels, scalar) => {
  forAll([triangles, sizes], [["lower", 101], ["upper", 101]], (triangle, size) => {
    const A = hermitianMatrix(size, scalar), half = poisoned(triangle, A);
    const F = changed(half, (A) => assertEquals(kernels.potrf(triangle, A), -1));
    const L = applied(
      triangle === "lower" ? "none" : "adjoint",
      triangular(triangle, "general", F),
    );
    assertClose(product(L, applied("adjoint", L)), A);
    assertClose(spliced(triangle, half, F), half, "other triangle", 0);
    for (const bad of size > 0 ? [-1, NaN] : []) {
      const index = Math.floor(0.7 * size), B = embedded(A);
      setEntry(B, index, index, bad);
      assertEquals(kernels.potrf(triangle, B), index);
    }
  }, 15);
});

testKernels("getrf() gives P A = L U with bounded L, or the zero pivot", (kernels, scalar) => {
  forAll([sizes, sizes], [[150, 67], [60, 101]], (m, n) => {
    const A = randomMatrix(m, n, scalar), k = Math.min(m, n), pivots = new Int32Array(k);
    const F = changed(A, (A) => assertEquals(kernels.getrf(A, pivots), -1));
    const L = triangular("lower", "unit", subview(F, 0, 0, m, k));
    const LU = product(L, triangular("upper", "general", subview(F, 0, 0, k, n)));
    assert(L.data.every((value) => Math.abs(value) <= Math.SQRT2));
    assertClose(LU, changed(A, (A) => kernels.laswp(A, pivots)));
    assertClose(changed(LU, (LU) => kernels.laswp(LU, pivots, "backward")), A);
    if (k === 0) return;
    const index = Math.floor(0.7 * k);
    assertEquals(kernels.getrf(mapped(A, (value, _, j) => j >= index ? 0 : value), pivots), index);
  }, 25);
});

testKernels("laswp() swaps rows in order", (kernels, scalar) => {
  const draws = fc.array(fc.nat(99), { maxLength: 20, size: "max" }),
    A = randomMatrix(21, 203, scalar);
  forAll(
    [draws, fc.boolean(), fc.constantFrom("forward", "backward")],
    [],
    (draws, below, direction) => {
      const pivots = Int32Array.from(
        draws,
        (draw, k) => below ? k + draw % Math.min(4, 21 - k) : draw % 21,
      );
      const order = Array.from({ length: 21 }, (_, i) => i), steps = [...pivots.keys()];
      for (const k of direction === "forward" ? steps : steps.reverse()) {
        [order[k], order[pivots[k]]] = [order[pivots[k]], order[k]];
      }
      const expected = mapped(A, (_, i, j) => entryOf(A, order[i], j));
      assertClose(changed(A, (A) => kernels.laswp(A, pivots, direction)), expected, "laswp", 0);
    },
    60,
  );
});

testKernels("geqrf(), larft() and larfb() give a unitary Q with A = Q R", (kernels, scalar) => {
  const ops = fc.constantFrom("none", "adjoint");
  forAll(
    [sides, ops, sizes, sizes],
    [["left", "none", 90, 61], ["right", "none", 55, 70]],
    (side, op, m, n) => {
      const A = randomMatrix(m, n, scalar), k = Math.min(m, n), tau = new Float64Array(2 * k);
      const F = changed(A, (A) => kernels.geqrf(A, tau)), V = subview(F, 0, 0, m, k);
      const T = changed(randomMatrix(k, k, scalar), (T) => kernels.larft(V, tau, T));
      const Y = triangular("lower", "unit", V), I = identity(m, scalar);
      const Q = combined(1, I, -1, product(Y, T, applied("adjoint", Y)));
      assertClose(product(applied("adjoint", Q), Q), I);
      assertClose(product(Q, triangular("upper", "general", F)), A);
      const C = side === "left" ? A : applied("transpose", A);
      assertClose(
        changed(C, (C) => kernels.larfb(side, op, V, T, C)),
        side === "left" ? product(applied(op, Q), C) : product(C, applied(op, Q)),
      );
    },
    25,
  );
});

testKernels("larfg() keeps its accuracy at the ends of the range", (kernels, scalar) => {
  for (const unit of [2 ** -1060, 1, 2 ** 1000]) {
    const x = mapped(zeros(1, 2, scalar), (_, __, j) => (3 + j) * unit);
    assertAlmostEquals(kernels.larfg(x).re, 1.6, 1e-15);
    assertAlmostEquals(entryOf(x, 0, 0).re / unit, -5, 1e-14);
    assertAlmostEquals(entryOf(x, 0, 1).re, 0.5, 1e-15);
  }
  assertEquals(kernels.larfg(zeros(3, 1, scalar)), { re: 0, im: 0 });
});
