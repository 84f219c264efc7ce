import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  hasNativeKernels,
  type Lapack,
  loadKernels,
  type Scalar,
  setEntry,
  subview,
  type View,
  zeros,
} from "./mod.ts";
import { changed, embedded, hermitianMatrix, randomMatrix } from "./testing/cases.ts";
import {
  applied,
  assertClose,
  identity,
  mapped,
  poisoned,
  product,
  tabulate,
} from "./testing/reference.ts";

function testLapack(
  claim: string,
  check: (lapack: Lapack, scalar: Scalar, n: number) => void,
): void {
  const lapack = hasNativeKernels() ? loadKernels("native").lapack : undefined;
  Deno.test(claim, { ignore: !lapack }, () => {
    for (const n of [0, 1, 37]) check(lapack!, "real", n), check(lapack!, "complex", n);
  });
}

function diagonalOf(values: Float64Array, scalar: Scalar): View {
  return tabulate(values.length, values.length, scalar, (i, j) => i === j ? values[i] : 0);
}

testLapack("eigh() and generalizedEigh() solve their equations", (lapack, scalar, n) => {
  const A = hermitianMatrix(n, scalar),
    B = hermitianMatrix(n, scalar),
    values = new Float64Array(n);
  const X = changed(poisoned("lower", A), (A) => lapack.eigh("lower", A, values));
  assertClose(product(X, diagonalOf(values, scalar), applied("adjoint", X)), A);
  assertEquals(values, values.toSorted());

  const Y = changed(
    A,
    (A) => assertEquals(lapack.generalizedEigh("upper", A, embedded(B), values), -1),
  );
  assertClose(product(A, Y), product(B, Y, diagonalOf(values, scalar)));
  assertClose(product(applied("adjoint", Y), B, Y), identity(n, scalar));
  if (n === 0) return;
  setEntry(B, n - 1, n - 1, -1);
  assertEquals(lapack.generalizedEigh("lower", A, B, values), n - 1);
});

testLapack("tridiagonalEigh() finds the levels of a chain", (lapack, _, n) => {
  const values = new Float64Array(n), hopping = new Float64Array(Math.max(0, n - 1)).fill(-1);
  const Z = changed(zeros(n, n), (Z) => lapack.tridiagonalEigh(values, hopping, Z));
  values.forEach((value, k) =>
    assertAlmostEquals(value, -2 * Math.cos(Math.PI * (k + 1) / (n + 1)), 1e-13)
  );
  const H = tabulate(n, n, "real", (i, j) => Math.abs(i - j) === 1 ? -1 : 0);
  assertClose(product(Z, diagonalOf(values, "real"), applied("transpose", Z)), H);
});

testLapack("svd() reconstructs tall and wide matrices", (lapack, scalar, n) => {
  for (const [rows, columns] of [[3 * n, n], [n, n + 2]]) {
    const A = randomMatrix(rows, columns, scalar), values = new Float64Array(n);
    const U = embedded(zeros(rows, n, scalar)), Vh = embedded(zeros(n, columns, scalar));
    lapack.svd(embedded(A), values, U, Vh);
    assertClose(product(U, diagonalOf(values, scalar), Vh), A);
  }
});

testLapack("leastSquares() solves a consistent system", (lapack, scalar, n) => {
  const A = randomMatrix(2 * n, n, scalar), X = randomMatrix(n, 3, scalar);
  const B = changed(product(A, X), (B) => assertEquals(lapack.leastSquares(embedded(A), B), n));
  assertClose(subview(B, 0, 0, n, 3), X);
});

testLapack("eigenvalues() of a cyclic shift are the roots of unity", (lapack, scalar, n) => {
  const shift = tabulate(n, n, scalar, (i, j) => +(i === (j + 1) % n));
  const values = lapack.eigenvalues(embedded(shift));
  for (let k = 0; k < n; k++) {
    const re = Math.cos(2 * Math.PI * k / n), im = Math.sin(2 * Math.PI * k / n);
    assert(values.some((x, i) => i % 2 === 0 && Math.hypot(x - re, values[i + 1] - im) < 1e-13));
  }
  if (n > 0) assertThrows(() => lapack.eigenvalues(mapped(shift, () => NaN)), RangeError, "finite");
});
