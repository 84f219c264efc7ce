import type { Backend } from "../_backend.ts";
import type { Operation, Side, Symmetry, Triangle } from "../kernels.ts";
import type { Coefficient } from "../scalar.ts";
import type { View } from "../view.ts";
import { splitColumns, splitRows, splitTriangle } from "./halves.ts";

/** C = α A B + β C or α B A + β C, with A halved until the back end takes it. */
export function multiplySymmetric(
  backend: Backend,
  side: Side,
  triangle: Triangle,
  symmetry: Symmetry,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  if (A.rows <= backend.limits.symm) {
    return backend.symm(side, triangle, symmetry, alpha, A, B, beta, C);
  }
  const left = side === "left", mirror = symmetry === "hermitian" ? "adjoint" : "transpose";
  const multiply = (op: Operation, X: View, Y: View): void => {
    if (left) backend.product("all", op, "none", alpha, between, X, 1, Y);
    else backend.product("all", "none", op, alpha, X, between, 1, Y);
  };
  const [A1, between, A2] = splitTriangle(triangle, A), split = left ? splitRows : splitColumns;
  const [B1, B2] = split(B, A1.rows), [C1, C2] = split(C, A1.rows);
  multiplySymmetric(backend, side, triangle, symmetry, alpha, A1, B1, beta, C1);
  multiplySymmetric(backend, side, triangle, symmetry, alpha, A2, B2, beta, C2);
  const forward = left === (triangle === "lower");
  multiply(forward ? "none" : mirror, B1, C2);
  multiply(forward ? mirror : "none", B2, C1);
}
