// Cholesky, LU, QR and the inverse by singular values.

import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import * as fm from "../mod.ts";
import { assertClose, complex, magnitude, Reference, times } from "./reference.ts";
import { OPERATIONS, poison, type Setting, TRIANGLES } from "./setting.ts";

/** A size at which the inverses work by halves, which on one rank they do only past 64. */
function halved({ grid }: Setting): number {
  return grid.communicator.size === 1 ? 70 : 18;
}

/** Column `index` becomes a combination of two before it. */
function withDependentColumn(A: Reference, index: number): Reference {
  const mixing = Reference.identity(A.columns)
    .map((one, i, j) => j !== index ? one : i === 1 ? 0.3 : i === index - 1 ? -0.7 : 0);
  return A.times(mixing);
}

export const FACTOR_CHECKS: Record<string, (setting: Setting) => void> = {
  "Cholesky factors restore, solve and invert their matrix"(setting) {
    for (
      const [size, triangle] of [[1, "lower"], [29, "lower"], [29, "upper"], [
        halved(setting),
        "lower",
      ]] as const
    ) {
      const S = setting.positiveDefinite(size),
        A = setting.holding(S.triangle(triangle, poison(S)));
      fm.choleskyInPlace(A, { triangle });
      const L = Reference.of(A).op(triangle === "lower" ? "none" : "adjoint");
      assertClose(L.times(L.op("adjoint")), S, `factor ${triangle}`);
      const B = setting.random(size, 4), b = Reference.of(B);
      fm.solveCholesky(A, B, { triangle });
      assertClose(S.times(Reference.of(B)), b, `solve ${triangle}`);
      fm.invertFromCholesky(A, { triangle });
      assertClose(S.times(Reference.of(A)), Reference.identity(size), `invert ${triangle}`);
    }
  },

  "an indefinite or singular matrix throws its pivot's index on every rank"(setting) {
    const S = setting.positiveDefinite(26);
    const indefinite = S.map((entry, i, j) => i === 17 && j === 17 ? -1 : entry);
    const dependent = withDependentColumn(S, 11), gram = dependent.op("adjoint").times(dependent);
    for (const [values, index] of [[indefinite, 17], [gram, 11]] as const) {
      for (const triangle of TRIANGLES) {
        const factor = () => fm.choleskyInPlace(setting.holding(values), { triangle });
        assertEquals(assertThrows(factor, fm.NotPositiveDefiniteError).index, index);
      }
      const overlap = setting.holding(values);
      const solve = () => fm.diagonalizeInPlace(setting.holding(S), { overlap });
      assertEquals(assertThrows(solve, fm.NotPositiveDefiniteError, "overlap").index, index);
    }
    const zeroColumn = S.map((entry, _, j) => j === 11 ? 0 : entry);
    for (const values of [dependent, zeroColumn]) {
      for (const use of [fm.luInPlace, fm.inverse, fm.gramSchmidtInPlace]) {
        assertEquals(
          assertThrows(() => use(setting.holding(values)), fm.SingularMatrixError).index,
          11,
        );
      }
    }
    assertEquals(fm.determinant(setting.holding(zeroColumn)), { re: 0, im: 0 });
    const broken = S.map((entry, i, j) => i === 20 && j === 3 ? NaN : entry);
    for (const use of [fm.choleskyInPlace, fm.luInPlace, fm.qrInPlace, fm.diagonalizeInPlace]) {
      assertThrows(() => use(setting.holding(broken)), RangeError, "NaN");
    }
  },

  "LU factors solve and invert a matrix with a zero diagonal"(setting) {
    for (const size of [2, 23, halved(setting)]) {
      const a = Reference.of(setting.random(size)).map((entry, i, j) => i === j ? 0 : entry);
      const assertSolves = (M: Reference, X: fm.DenseMatrix, b: Reference, what: string) =>
        assertClose(M.times(Reference.of(X)), b, what, 1e-13 * Math.max(1, fm.norm(X)));
      const B = setting.random(size, 5), b = Reference.of(B);
      const lu = fm.solveInPlace(setting.holding(a), B);
      assertSolves(a, B, b, "solve");
      for (const operation of OPERATIONS.slice(1)) {
        const X = setting.holding(b);
        fm.solveLu(lu, X, { operation });
        assertSolves(a.op(operation), X, b, operation);
      }
      assertSolves(a, fm.inverse(setting.holding(a)), Reference.identity(size), "inverse");
    }
  },

  "determinants have the right sign, and their logarithms do not overflow"(setting) {
    const size = 17,
      Q = setting.unitary(size),
      diagonal = Reference.of(setting.random(size, 1)).entries();
    const swap = Reference.identity(size).map((_, i, j) => (i < 2 ? 1 - i : i) === j ? 1 : 0);
    const a = swap.times(Q).times(Reference.diagonal(diagonal)).times(Q.op("adjoint"));
    const expected = diagonal.reduce(times, complex(-1)), length = magnitude(expected);
    const found = fm.determinant(setting.holding(a));
    assertClose(Reference.diagonal([found]), Reference.diagonal([expected]), "determinant", 1e-11);
    const { logMagnitude, phase } = fm.invertInPlace(setting.holding(a.scaled(1e100)));
    assertAlmostEquals(logMagnitude, Math.log(length) + 1700 * Math.LN10, 1e-10);
    assertClose(
      Reference.diagonal([phase]),
      Reference.diagonal([expected]).scaled(1 / length),
      "phase",
      1e-11,
    );
  },

  "QR factors restore matrices of any shape, with and without pivoting"(setting) {
    for (const [rows, columns] of [[27, 18], [11, 20], [1, 1]]) {
      for (const pivoting of [false, true]) {
        const A = setting.random(rows, columns), a = Reference.of(A), what = `${A} ${pivoting}`;
        const qr = fm.qrInPlace(A, { pivoting });
        const Q = Reference.of(fm.explicitQ(qr)), R = Reference.of(fm.upperFactor(qr));
        assertClose(Q.times(R), a.map((_, i, j) => a.at(i, qr.order[j])), what);
        const full = Reference.of(fm.explicitQ(qr, { columns: rows }));
        assertClose(full.op("adjoint").times(full), Reference.identity(rows), what);
        assertClose(Q, Q.map((_, i, j) => full.at(i, j)), what);
        for (let k = 1; pivoting && k < R.rows; k++) {
          assert(magnitude(R.at(k, k)) <= magnitude(R.at(k - 1, k - 1)), what);
        }
      }
    }
  },

  "gramSchmidtInPlace() gives the columns of the Gram-Schmidt process"(setting) {
    for (const normalize of [true, false]) {
      const A = setting.random(25, 12), a = Reference.of(A);
      fm.gramSchmidtInPlace(A, { normalize });
      // Q† A is upper triangular, with the lengths on its diagonal that Q's columns have or lost.
      const Q = Reference.of(A), R = Q.op("adjoint").times(a);
      const lengths = Array.from({ length: 12 }, (_, k) => R.at(k, k).re);
      assert(lengths.every((length) => length > 0));
      assertClose(R, R.triangle("upper"), "triangular");
      const gram = normalize ? Reference.identity(12) : Reference.diagonal(lengths);
      assertClose(Q.op("adjoint").times(Q), gram, "orthogonal");
    }
  },

  "pseudoInverseInPlace() drops the singular values below its threshold"(setting) {
    for (const [rows, columns] of [[26, 19], [7, 12]]) {
      const count = Math.min(rows, columns),
        U = setting.unitary(rows),
        V = setting.unitary(columns);
      const sigma = Array.from(
        { length: count },
        (_, k) => [0, 1e-11, 1e-9][count - 1 - k] ?? 5 / (1 + k - k % 2),
      );
      const middle = (entry: (value: number) => number) =>
        U.times(new Reference(rows, columns, (i, j) => i === j ? entry(sigma[i]) : 0)).times(
          V.op("adjoint"),
        );
      const result = fm.pseudoInverseInPlace(setting.holding(middle((value) => value)), {
        threshold: 1e-6,
      });
      assertEquals(result.rank, count - 3);
      assertClose(
        Reference.diagonal(result.singularValues),
        Reference.diagonal(sigma),
        "values",
        1e-14,
      );
      assertClose(
        result.inverse,
        middle((value) => value > 1e-6 ? 1 / value : 0).op("adjoint"),
        "inverse",
      );
    }
    assertEquals(fm.norm(fm.pseudoInverseInPlace(setting.random(5).fill(0)).inverse), 0);
  },
};
