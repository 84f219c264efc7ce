import type { Backend } from "../_backend.ts";
import type { Operation } from "../kernels.ts";
import { gemv } from "../loops/matrix_vector.ts";
import { type Scalar, scalarWidth } from "../scalar.ts";
import { type View, zeros } from "../view.ts";

/** Shapes for the tiny kernels, and for the packed ones with all their edges. */
const SHAPES = [[3, 2, 5], [47, 29, 19]] as const;

/**
 * Whether the library multiplies and solves correctly, as builds do not on processors that they
 * mistake for others. Entries of ±1 make every result exact, and a product with a vector
 * checks all of it cheaply.
 */
export function passesSelfTest(backend: Backend): boolean {
  return SHAPES.every(([m, n, k]) =>
    (["real", "complex"] as const).every((scalar) => {
      const A = sample(m, k, scalar), B = sample(n, k, scalar), x = sample(n, 1, scalar);
      const C = zeros(m, n, scalar), L = sample(n, n, scalar);
      backend.product("all", "none", "transpose", 1, A, B, 0, C);
      const expected = times("none", A, times("transpose", B, x));
      const task = { side: "right", triangle: "lower", op: "none", diagonal: "unit" } as const;
      backend.triangular({ solve: false, ...task }, 1, L, C);
      backend.triangular({ solve: true, ...task }, 1, L, C);
      return times("none", C, x).data.every((value, i) => value === expected.data[i]);
    })
  );
}

function sample(rows: number, columns: number, scalar: Scalar): View {
  const A = zeros(rows, columns, scalar);
  for (let i = 0; i < rows * columns * scalarWidth(scalar); i++) {
    A.data[i] = (i * i + i) % 13 % 2 === 0 ? 1 : -1;
  }
  return A;
}

function times(op: Operation, A: View, x: View): View {
  const y = zeros(op === "none" ? A.rows : A.columns, 1, A.scalar);
  gemv(op, 1, A, x, 0, y);
  return y;
}
