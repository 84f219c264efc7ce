import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import {
  type Coefficient,
  entryOf,
  type Operation,
  subview,
  type View,
  viewOf,
  zeros,
} from "./mod.ts";
import {
  changed,
  coefficients,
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
  mapped,
  poisoned,
  product,
  spliced,
} from "./testing/reference.ts";

/** An output that holds NaN when it must not be read. */
function output(like: View, beta: Coefficient): View {
  const C = randomMatrix(like.rows, like.columns, like.scalar);
  return beta === 0 ? mapped(C, () => NaN) : C;
}

/** The operand that `op` turns into A. */
function stored(op: Operation, A: View): View {
  return embedded(applied(op, A));
}

testKernels("gemm() and gemmt() match the definition", (kernels, scalar) => {
  const parts = fc.constantFrom("all", "lower", "upper"), factors = coefficients(scalar);
  forAll([parts, operations, operations, factors, factors, sizes, sizes, sizes], [
    ["all", "none", "none", -1, 0.5, 197, 53, 261],
    ["all", "adjoint", "transpose", 1, 0, 5, 1201, 7],
    ["all", "transpose", "none", 1, 1, 9, 2, 800],
    ["all", "none", "none", 1, 1, 300, 1, 40],
    ["all", "none", "adjoint", 1, 1, 1, 90, 40],
    ["lower", "none", "adjoint", -1, 1, 230, 203, 9],
    ["lower", "none", "transpose", 1, 0, 50, 61, 300],
    ["upper", "adjoint", "none", 1, 0.5, 203, 230, 9],
  ], (part, opA, opB, alpha, beta, m, n, k) => {
    const A = randomMatrix(m, k, scalar), B = randomMatrix(k, n, scalar), AB = product(A, B);
    const C = output(AB, beta), whole = combined(alpha, AB, beta, C);
    const actual = changed(C, (C) => {
      if (part === "all") kernels.gemm(opA, opB, alpha, stored(opA, A), stored(opB, B), beta, C);
      else kernels.gemmt(part, opA, opB, alpha, stored(opA, A), stored(opB, B), beta, C);
    });
    assertClose(actual, part === "all" ? whole : spliced(part, whole, C));
  }, 150);
});

testKernels("gemmt() fills exactly one triangle of a large result", (kernels, scalar) => {
  const size = 1210, width = scalar === "real" ? 1 : 2, x = zeros(size, 1, scalar);
  for (let i = 0; i < size; i++) x.data[i * width] = i + 1;
  for (const triangle of ["lower", "upper"] as const) {
    const C = zeros(size, size, scalar);
    kernels.gemmt(triangle, "none", "transpose", 1, x, x, 1, C);
    let wrong = 0;
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const inside = triangle === "lower" ? i >= j : i <= j;
        wrong += +(C.data[(i + j * size) * width] !== (inside ? (i + 1) * (j + 1) : 0));
      }
    }
    assertEquals(wrong, 0);
  }
});

testKernels("symm() reads one triangle", (kernels, scalar) => {
  const symmetries = fc.constantFrom("symmetric", "hermitian"), factors = coefficients(scalar);
  forAll([sides, triangles, symmetries, factors, factors, sizes, sizes], [
    ["left", "lower", "hermitian", -1, 0.5, 197, 5],
    ["right", "lower", "symmetric", 1, 0, 197, 5],
    ["left", "upper", "hermitian", 1, 1, 197, 5],
  ], (side, triangle, symmetry, alpha, beta, size, count) => {
    const R = randomMatrix(size, size, scalar), left = side === "left";
    const A = combined(1, R, 1, applied(symmetry === "hermitian" ? "adjoint" : "transpose", R));
    const B = randomMatrix(left ? size : count, left ? count : size, scalar), C = output(B, beta);
    const half = embedded(poisoned(triangle, A));
    assertClose(
      changed(C, (C) => kernels.symm(side, triangle, symmetry, alpha, half, embedded(B), beta, C)),
      combined(alpha, left ? product(A, B) : product(B, A), beta, C),
    );
  }, 25);
});

testKernels("gemv() and hemv() take rows and columns as vectors", (kernels, scalar) => {
  const factors = coefficients(scalar), turns = fc.constantFrom("none", "transpose");
  const arbitraries = [
    operations,
    triangles,
    turns,
    turns,
    factors,
    factors,
    sizes,
    sizes,
  ] as const;
  forAll([...arbitraries], [], (op, triangle, turnX, turnY, alpha, beta, m, n) => {
    const x = randomMatrix(n, 1, scalar), u = stored(turnX, x);
    const check = (A: View, multiply: (y: View) => void): void => {
      const Ax = product(A, x), y = output(Ax, beta);
      assertClose(
        applied(turnY, changed(applied(turnY, y), multiply)),
        combined(alpha, Ax, beta, y),
      );
    };
    const A = randomMatrix(m, n, scalar), H = hermitianMatrix(n, scalar);
    check(A, (y) => kernels.gemv(op, alpha, stored(op, A), u, beta, y));
    check(H, (y) => kernels.hemv(triangle, alpha, embedded(poisoned(triangle, H)), u, beta, y));
  });
});

testKernels("copy(), add(), scale(), dot() and norm() match the definition", (kernels, scalar) => {
  const factors = coefficients(scalar);
  forAll(
    [operations, factors, factors, sizes, sizes],
    [["none", 1, 0, 70, 3]],
    (op, alpha, beta, m, n) => {
      const A = randomMatrix(m, n, scalar), B = output(A, beta), D = randomMatrix(m, n, scalar);
      assertClose(changed(B, (B) => kernels.copy(op, stored(op, A), B)), A, "copy", 0);
      assertClose(
        changed(B, (B) => kernels.add(op, alpha, stored(op, A), beta, B)),
        combined(alpha, A, beta, B),
      );
      assertClose(changed(B, (B) => kernels.scale(beta, B)), combined(0, A, beta, B));
      const [a, d] = [A, D].map(({ data }) => viewOf(data, { rows: m * n, columns: 1, scalar }));
      const form = op === "none" ? "transpose" : op,
        exact = entryOf(product(applied(form, a), d), 0, 0);
      for (const [x, y] of [[A, D], [applied("transpose", a), d]]) {
        const { re, im } = kernels.dot(form, embedded(x), embedded(y));
        assertAlmostEquals(Math.hypot(re - exact.re, im - exact.im), 0, 1e-12);
      }
      assertAlmostEquals(kernels.norm(embedded(A)), Math.hypot(...A.data), 1e-12);
    },
    25,
  );
  for (const unit of [1e-200, 1e200]) {
    assertAlmostEquals(kernels.norm(mapped(zeros(2, 2, scalar), () => unit)) / unit, 2, 1e-15);
  }
});

testKernels("operands that do not fit are refused", (kernels, scalar) => {
  const A = zeros(3, 2, scalar), C = zeros(3, 3, scalar);
  const other = zeros(3, 2, scalar === "real" ? "complex" : "real");
  const refusals: [() => unknown, string][] = [
    [() => kernels.gemm("none", "none", 1, A, A, 0, C), "B is 3×2"],
    [() => kernels.gemm("none", "adjoint", 1, A, other, 0, C), `must be 2×3 and ${scalar}`],
    [() => kernels.gemm("none", "T" as Operation, 1, A, A, 0, C), 'operation is "T"'],
    [() => kernels.gemm("none", "adjoint", 1, A, A, 0, { ...C, offset: 1 }), "the array holds"],
    [() => kernels.gemm("none", "adjoint", 1, A, A, 0, { ...C, stride: 2 }), "may not overlap"],
    [() => kernels.trsm("right", "lower", "none", "unit", 1, C, A), "must be 2×2"],
    [() => kernels.gemv("none", 1, A, subview(C, 0, 0, 3, 1), 0, zeros(3, 1, scalar)), "x is 3×1"],
    [() => kernels.potrf("lower", A), "must be 3×3"],
    [() => kernels.potrf("L" as "lower", C), '"L" as triangle'],
    [() => kernels.trsm("L" as "left", "lower", "none", "unit", 1, C, C), '"L" as side'],
    [() => kernels.trmm("left", "lower", "T" as Operation, "unit", 1, C, C), '"T" as operation'],
    [() => kernels.trtri("lower", "U" as "unit", C), '"U" as diagonal'],
    [() => kernels.getrf(C, new Int32Array(2)), "pivots holds 2"],
    [() => kernels.geqrf(A, new Float64Array(1)), "tau holds 1"],
    [() => kernels.laswp(A, Int32Array.of(3)), "within the 3 rows"],
    [() => kernels.scale({ re: 0, im: 1 }, zeros(1, 1)), "use complex matrices"],
    [() => subview(A, 2, 0, 2, 1), "the matrix is 3×2"],
    [() => zeros(1.5, 1), "whole sizes"],
  ];
  for (const [call, message] of refusals) assertThrows(call, RangeError, message);
});
