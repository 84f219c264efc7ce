import type { Backend, TriangularTask } from "../_backend.ts";
import { Scratch } from "../_scratch.ts";
import type { Diagonal, Kernels, Triangle } from "../kernels.ts";
import { merge } from "../loops/entrywise.ts";
import { type Coefficient, scalarWidth } from "../scalar.ts";
import { entryOf, type View } from "../view.ts";
import { splitColumns, splitRows, splitTriangle } from "./halves.ts";

/** A triangular solve or product, halved until the back end takes it. */
export function applyTriangular(
  backend: Backend,
  task: TriangularTask,
  alpha: Coefficient,
  A: View,
  B: View,
): void {
  const limit = task.solve ? backend.limits.trsm : backend.limits.trmm;
  if (A.rows <= limit) return backend.triangular(task, alpha, A, B);
  const { solve, triangle, op } = task, left = task.side === "left";
  const [A1, between, A2] = splitTriangle(triangle, A);
  const [B1, B2] = (left ? splitRows : splitColumns)(B, A1.rows);

  // The source half of the result depends on itself alone, and the target half on both.
  const forward = ((triangle === "lower") === (op === "none")) === left;
  const [sourceA, source, targetA, target] = forward ? [A1, B1, A2, B2] : [A2, B2, A1, B1];
  if (solve) applyTriangular(backend, task, alpha, sourceA, source);
  else applyTriangular(backend, task, alpha, targetA, target);
  const factor = solve ? -1 : alpha, beta = solve ? alpha : 1;
  if (left) backend.product("all", op, "none", factor, between, source, beta, target);
  else backend.product("all", "none", op, factor, source, between, beta, target);
  if (solve) applyTriangular(backend, task, 1, targetA, target);
  else applyTriangular(backend, task, alpha, sourceA, source);
}

/** A = A⁻¹ for triangular A. Returns −1, or the first zero of the diagonal. */
export function invertTriangular(
  kernels: Kernels,
  triangle: Triangle,
  diagonal: Diagonal,
  A: View,
): number {
  for (let j = 0; diagonal === "general" && j < A.rows; j++) {
    const { re, im } = entryOf(A, j, j);
    if (re === 0 && im === 0) return j;
  }
  invert(kernels, triangle, diagonal, A);
  return -1;
}

/** Up to this order, solving with the identity beats halving, at three times the flops. */
const SMALL_INVERSE = 32;

const identity = /* @__PURE__ */ new Scratch();

function invert(kernels: Kernels, triangle: Triangle, diagonal: Diagonal, A: View): void {
  const lower = triangle === "lower", width = scalarWidth(A.scalar);
  if (A.rows <= SMALL_INVERSE) {
    const X = identity.take(A.rows, A.rows, A.scalar);
    kernels.scale(0, X);
    for (let j = 0; j < A.rows; j++) X.data[j * (A.rows + 1) * width] = 1;
    kernels.trsm("right", triangle, "none", diagonal, 1, A, X);
    const shift = diagonal === "general" ? 0 : lower ? 1 : -1;
    return merge(triangle, shift, X.data, 0, A.rows * width, 0, A);
  }
  // The block between becomes −A₂⁻¹ A₂₁ A₁⁻¹, or −A₁⁻¹ A₁₂ A₂⁻¹.
  const [A1, between, A2] = splitTriangle(triangle, A);
  invert(kernels, triangle, diagonal, A1);
  kernels.trmm(lower ? "right" : "left", triangle, "none", diagonal, -1, A1, between);
  kernels.trsm(lower ? "left" : "right", triangle, "none", diagonal, 1, A2, between);
  invert(kernels, triangle, diagonal, A2);
}
