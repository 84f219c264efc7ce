import { assert, assertEquals, assertLessOrEqual } from "@std/assert";
import { hasNativeKernels } from "@fermikit/kernels";
import { adjoint, type BlockMatrix, desymmetrize, multiply, reblock, transpose } from "../mod.ts";
import type { Cases } from "./cases.ts";
import { assertSame, Dense, placesOf, within } from "./oracle.ts";

const BACKENDS = hasNativeKernels() ? ["wasm", "native"] as const : ["wasm"] as const;
const MIRROR = { transpose: "symmetric", adjoint: "hermitian" } as const;

function rounding({ precision }: BlockMatrix): number {
  return precision === "double" ? 1e-12 : 1e-5;
}

export const PRODUCT_PROPERTIES: Record<string, (cases: Cases) => void> = {
  "multiply() matches the dense product for any kinds, layouts and operations"(cases) {
    const choices = cases.pick([[1, 2, 3], [4], [4, 5, 6, 7], [1, 9, 13], [2, 33]]);
    const m = cases.sizes(choices, 4), draw = () => cases.below(2) ? m : cases.sizes(choices, 4);
    const k = draw(), n = draw();
    const factor = (rows: number[], columns: number[]) => {
      const { matrix, dense } = cases.sample(cases.layout(rows, columns));
      const operation = cases.pick(["none", "none", "transpose", "adjoint"] as const);
      const undo = { none: () => matrix, transpose, adjoint }[operation];
      return { matrix: undo(matrix), dense, operation };
    };
    const A = factor(m, k), B = factor(k, n), alpha = { re: 0.5, im: cases.pick([0, 0, -1]) };
    const expected = A.dense.times(B.dense).scaled(alpha.re, alpha.im);
    for (const backend of BACKENDS) {
      const options = { alpha, backend, left: A.operation, right: B.operation };
      const C = multiply(A.matrix, B.matrix, options);
      assertSame(C, expected, rounding(C));
    }
  },

  "multiply() computes one triangle of a result with a known symmetry"(cases) {
    const { matrix: A, dense } = cases.any();
    for (const left of ["transpose", "adjoint"] as const) {
      const symmetry = MIRROR[left], backend = cases.pick(BACKENDS);
      const C = multiply(A, A, { left, symmetry, backend });
      assertEquals(C.symmetry, symmetry);
      assertSame(C, dense.mirrored(symmetry).times(dense), rounding(C));
    }
  },

  "multiply() can compute the blocks of a pattern alone"(cases) {
    const sizes = cases.sizes(cases.pick([[1, 2], [4], [3, 9], [33]]), 5);
    const { matrix: A, dense } = cases.sample(cases.layout(sizes), { symmetry: "hermitian" });
    const symmetry = cases.pick(["general", "hermitian"] as const);
    const template = cases.sample(cases.layout(sizes), {
      symmetry: cases.pick([symmetry, "symmetric"]),
    });
    const keepPatternOf = template.matrix, backend = cases.pick(BACKENDS);
    const C = multiply(A, A, { keepPatternOf, symmetry, backend });
    const expected = reblock(multiply(A, A), A.layout, {
      keepPatternOf: desymmetrize(keepPatternOf),
    });
    assertEquals(placesOf(desymmetrize(C)), placesOf(expected));
    assertSame(C, within(keepPatternOf, dense.times(dense)), rounding(C));
  },

  "multiply() keeps each block of a filtered square within twice the threshold"(cases) {
    const sizes = Array.from({ length: 24 }, () => cases.pick([1, 1, 2, 4]));
    const scattered = cases.below(2) === 0,
      symmetry = cases.pick(["general", "hermitian"] as const);
    const magnitude = (i: number, j: number): number =>
      scattered && cases.below(6) > 0 ? 0 : 2 ** -Math.abs(i - j);
    const { matrix: X, dense } = cases.sample(cases.layout(sizes), {
      magnitude,
      symmetry,
      precision: "double",
    });
    const threshold = 10 ** -(1 + cases.below(4)), exact = dense.times(dense).scaled(-3);
    const C = multiply(X, X, { alpha: -3, threshold, symmetry, backend: cases.pick(BACKENDS) });
    assertLessOrEqual(
      Dense.fromBlocks(C).plus(exact.scaled(-1)).blockNorms(C).max(),
      2 * threshold,
    );
    for (const { row, column, values } of C.blocks()) {
      assert(row === column || Math.hypot(...values) >= threshold);
    }
  },
};
