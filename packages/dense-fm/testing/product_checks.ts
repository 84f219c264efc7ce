// General, symmetric and triangular products and solves.

import { assertEquals, assertThrows } from "@std/assert";
import * as fm from "../mod.ts";
import { assertClose, plus, Reference } from "./reference.ts";
import { OPERATIONS, poison, type Setting, SIDES, TRIANGLES } from "./setting.ts";

export const PRODUCT_CHECKS: Record<string, (setting: Setting) => void> = {
  "multiply() takes every transposition, offset and layout"(setting) {
    const { alpha, beta } = setting;
    for (const left of OPERATIONS) {
      for (const right of OPERATIONS) {
        const A = left === "none" ? setting.random(13, 22) : setting.random(22, 13);
        const B = right === "none" ? setting.random(22, 17) : setting.random(17, 22);
        const into = setting.random(13, 17), before = Reference.of(into);
        const product = Reference.of(A).op(left).times(Reference.of(B).op(right));
        fm.multiply(A, B, { left, right, alpha, beta, into });
        assertClose(into, product.scaled(alpha).plus(before.scaled(beta)), `${left} ${right}`);
      }
    }
    const into = setting.random(4, 3).fill(NaN);
    fm.multiply(setting.random(4, 0), setting.random(0, 3), { into });
    assertEquals(fm.norm(into), 0);
  },

  "multiplySymmetric() and rankUpdate() keep to one triangle"(setting) {
    const { alpha, beta } = setting;
    for (
      const [symmetry, mirror] of [["hermitian", "adjoint"], ["symmetric", "transpose"]] as const
    ) {
      for (const triangle of TRIANGLES) {
        const half = Reference.of(setting.random(19)), a = half.plus(half.op(mirror));
        for (const side of SIDES) {
          const what = `${symmetry} ${triangle} ${side}`;
          const B = side === "left" ? setting.random(19, 7) : setting.random(7, 19);
          const into = setting.random(B.rows, B.columns),
            b = Reference.of(B),
            c = Reference.of(into);
          const A = setting.holding(a.triangle(triangle, poison(a)));
          fm.multiplySymmetric(A, B, { side, triangle, symmetry, alpha, beta, into });
          const product = side === "left" ? a.times(b) : b.times(a);
          assertClose(into, product.scaled(alpha).plus(c.scaled(beta)), what);

          const C = setting.holding(a), operation = side === "left" ? "none" : mirror;
          fm.rankUpdate(C, B, { triangle, symmetry, operation, alpha: 0.5, beta: -2 });
          const square = side === "left" ? b.times(b.op(mirror)) : b.op(mirror).times(b);
          assertClose(C, square.scaled(0.5).plus(a.scaled(-2)).triangle(triangle, a), what);
        }
      }
    }
  },

  "triangular products, solves and inverses take every variant"(setting) {
    const { alpha } = setting;
    let unitDiagonal = false;
    for (const triangle of TRIANGLES) {
      const stored = Reference.of(setting.random(21)).scaled(0.3)
        .map((entry, i, j) => i === j ? plus(entry, { re: 2, im: 0 }) : entry);
      const meant = (M: Reference) =>
        M.triangle(triangle).map((entry, i, j) => unitDiagonal && i === j ? 1 : entry);
      for (const side of SIDES) {
        for (const operation of OPERATIONS) {
          unitDiagonal = !unitDiagonal;
          const options = { side, triangle, operation, unitDiagonal },
            what = JSON.stringify(options);
          const T = setting.holding(stored.triangle(triangle, poison(stored)));
          const B = side === "left" ? setting.random(21, 6) : setting.random(6, 21);
          const t = meant(stored).op(operation), b = Reference.of(B);
          fm.multiplyTriangular(T, B, { ...options, alpha });
          assertClose(B, (side === "left" ? t.times(b) : b.times(t)).scaled(alpha), what);
          fm.solveTriangular(T, B, { ...options, alpha });
          assertClose(B, b.scaled(alpha).scaled(alpha), what);
        }
        const T = setting.holding(stored);
        fm.invertTriangular(T, { triangle, unitDiagonal });
        const after = Reference.of(T);
        assertClose(
          meant(after).times(meant(stored)),
          Reference.identity(21),
          `invert ${triangle}`,
        );
        assertClose(stored.triangle(triangle, after), stored, "the other triangle", 0);
      }
    }
    const T = setting.random(21);
    T.set(13, 13, 0);
    for (const use of [fm.invertTriangular, () => fm.solveTriangular(T, setting.random(21, 2))]) {
      assertEquals(assertThrows(() => use(T), fm.SingularMatrixError).index, 13);
    }
  },
};
