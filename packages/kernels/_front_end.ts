// What both back ends share: it checks the operands, settles empty cases and picks the algorithm.

import { type Backend, columnsOf, type Part, rowsOf, type TriangularTask } from "./_backend.ts";
import {
  checkCoefficient,
  checkLength,
  checkOperand,
  checkSquare,
  checkVector,
  refuse,
} from "./_checks.ts";
import { cholesky } from "./algorithms/cholesky.ts";
import {
  applyBlockReflector,
  factorQr,
  formBlockReflector,
  makeReflector,
} from "./algorithms/householder.ts";
import { factorLu, swapRows } from "./algorithms/lu.ts";
import { multiplySymmetric } from "./algorithms/symmetric.ts";
import { applyTriangular, invertTriangular } from "./algorithms/triangular.ts";
import { checkFlag } from "./choice.ts";
import type { Kernels, Operation, Side } from "./kernels.ts";
import { add, dot, norm, scale } from "./loops/entrywise.ts";
import { type Coefficient, equalsReal, scalarWidth } from "./scalar.ts";
import { checkView, type View } from "./view.ts";

/** The whole interface, on top of a back end. */
export function createKernels(backend: Backend): Kernels {
  const kernels: Kernels = {
    name: backend.name,
    lapack: backend.lapack,

    gemm(opA, opB, alpha, A, B, beta, C) {
      product("gemm", backend, "all", opA, opB, alpha, A, B, beta, C);
    },
    gemmt(triangle, opA, opB, alpha, A, B, beta, C) {
      checkFlag("triangle", triangle);
      product("gemmt", backend, triangle, opA, opB, alpha, A, B, beta, C);
    },
    symm(side, triangle, symmetry, alpha, A, B, beta, C) {
      checkFlag("triangle", triangle);
      checkFlag("symmetry", symmetry);
      checkFactor("symm", side, A, C);
      checkOperand("symm", "B", "none", B, C.rows, C.columns, C.scalar);
      if (!needsProduct("symm", "all", alpha, A.rows, beta, C)) return;
      multiplySymmetric(backend, side, triangle, symmetry, alpha, A, B, beta, C);
    },

    trsm(side, triangle, op, diagonal, alpha, A, B) {
      triangular("trsm", backend, { solve: true, side, triangle, op, diagonal }, alpha, A, B);
    },
    trmm(side, triangle, op, diagonal, alpha, A, B) {
      triangular("trmm", backend, { solve: false, side, triangle, op, diagonal }, alpha, A, B);
    },
    trtri(triangle, diagonal, A) {
      checkFlag("triangle", triangle);
      checkFlag("diagonal", diagonal);
      checkSquare("trtri", A);
      return invertTriangular(kernels, triangle, diagonal, A);
    },

    potrf(triangle, A) {
      checkFlag("triangle", triangle);
      checkSquare("potrf", A);
      if (isEmpty(A)) return -1;
      return backend.potrf?.(triangle, A) ?? cholesky(kernels, triangle, A);
    },
    getrf(A, pivots) {
      checkView(A);
      checkLength("getrf", "pivots", pivots, Math.min(A.rows, A.columns));
      if (isEmpty(A)) return -1;
      return backend.getrf?.(A, pivots) ?? factorLu(kernels, A, pivots);
    },
    laswp(A, pivots, direction = "forward") {
      checkFlag("direction", direction);
      checkView(A);
      if (pivots.length > A.rows || pivots.some((row) => row < 0 || row >= A.rows)) {
        refuse("laswp", `the ${pivots.length} swaps must stay within the ${A.rows} rows`);
      }
      // A foreign call must be worth its cost, and OpenBLAS is tuned for the pivots of `getrf`.
      const forward = direction === "forward", count = pivots.length;
      if (backend.laswp && count * A.columns > 1024 && pivots.every((row, k) => row >= k)) {
        backend.laswp(A, pivots, forward);
      } else if (forward) swapRows(A, pivots, 0, count, 1);
      else swapRows(A, pivots, count - 1, -1, -1);
    },

    larfg(x) {
      checkVector("larfg", "x", x, x.rows * x.columns, x.scalar);
      return isEmpty(x) ? { re: 0, im: 0 } : makeReflector(kernels, x);
    },
    geqrf(A, tau) {
      checkView(A);
      checkLength("geqrf", "tau", tau, Math.min(A.rows, A.columns) * scalarWidth(A.scalar));
      if (isEmpty(A)) return;
      if (backend.geqrf) backend.geqrf(A, tau);
      else factorQr(kernels, A, tau);
    },
    larft(V, tau, T) {
      checkReflectors("larft", V, T);
      checkLength("larft", "tau", tau, V.columns * scalarWidth(V.scalar));
      scale("lower", 0, T);
      if (!isEmpty(V)) formBlockReflector(kernels, V, tau, T);
    },
    larfb(side, op, V, T, C) {
      checkFlag("side", side);
      checkReflectors("larfb", V, T);
      const rows = side === "left" ? V.rows : C.rows,
        columns = side === "left" ? C.columns : V.rows;
      checkOperand("larfb", "C", "none", C, rows, columns, V.scalar);
      applyBlockReflector(kernels, side, op, V, T, C);
    },

    gemv(op, alpha, A, x, beta, y) {
      checkMatrixVector("gemv", op, A, x, y);
      if (!needsProduct("gemv", "all", alpha, columnsOf(op, A), beta, y)) return;
      backend.gemv(op, alpha, A, x, beta, y);
    },
    hemv(triangle, alpha, A, x, beta, y) {
      checkFlag("triangle", triangle);
      checkSquare("hemv", A);
      checkMatrixVector("hemv", "none", A, x, y);
      if (!needsProduct("hemv", "all", alpha, A.rows, beta, y)) return;
      backend.hemv(triangle, alpha, A, x, beta, y);
    },

    copy: (op, A, B) => checkedAdd("copy", op, 1, A, 0, B),
    add: (op, alpha, A, beta, B) => checkedAdd("add", op, alpha, A, beta, B),
    scale(alpha, A) {
      checkView(A);
      checkCoefficient("scale", alpha, A.scalar);
      scale("all", alpha, A);
    },
    dot(op, A, B) {
      checkView(A);
      if (A.rows === 1 || A.columns === 1) checkVector("dot", "B", B, A.rows * A.columns, A.scalar);
      else checkOperand("dot", "B", "none", B, A.rows, A.columns, A.scalar);
      return dot(op, A, B);
    },
    norm(A) {
      checkView(A);
      return norm(A);
    },
  };
  return kernels;
}

function product(
  routine: string,
  backend: Backend,
  part: Part,
  opA: Operation,
  opB: Operation,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  const depth = columnsOf(opA, A);
  checkView(C);
  checkOperand(routine, "A", opA, A, C.rows, depth, C.scalar);
  checkOperand(routine, "B", opB, B, depth, C.columns, C.scalar);
  if (!needsProduct(routine, part, alpha, depth, beta, C)) return;
  // Packing a matrix costs more than its product with one vector, unless both are tiny.
  const byVector = part === "all" && C.rows * C.columns * depth > 128;
  const real = C.scalar === "real";
  if (byVector && C.columns === 1 && (real || opB !== "adjoint")) {
    backend.gemv(opA, alpha, A, B, beta, C);
  } else if (byVector && C.rows === 1 && (real || (opA !== "adjoint" && opB !== "adjoint"))) {
    backend.gemv(opB === "none" ? "transpose" : "none", alpha, B, A, beta, C);
  } else {
    backend.product(part, opA, opB, alpha, A, B, beta, C);
  }
}

function triangular(
  routine: string,
  backend: Backend,
  task: TriangularTask,
  alpha: Coefficient,
  A: View,
  B: View,
): void {
  checkFlag("triangle", task.triangle);
  checkFlag("operation", task.op);
  checkFlag("diagonal", task.diagonal);
  checkFactor(routine, task.side, A, B);
  if (needsProduct(routine, "all", alpha, A.rows, 0, B)) {
    applyTriangular(backend, task, alpha, A, B);
  }
}

function checkedAdd(
  routine: string,
  op: Operation,
  alpha: Coefficient,
  A: View,
  beta: Coefficient,
  B: View,
): void {
  checkView(B);
  checkOperand(routine, "A", op, A, B.rows, B.columns, B.scalar);
  if (needsProduct(routine, "all", alpha, 1, beta, B)) add(op, alpha, A, beta, B);
}

/** Finishes C = α (…) + β C when the first term vanishes, and says whether work is left. */
function needsProduct(
  routine: string,
  part: Part,
  alpha: Coefficient,
  depth: number,
  beta: Coefficient,
  C: View,
): boolean {
  checkCoefficient(routine, alpha, C.scalar);
  checkCoefficient(routine, beta, C.scalar);
  if (isEmpty(C)) return false;
  if (depth > 0 && !equalsReal(alpha, 0)) return true;
  scale(part, beta, C);
  return false;
}

/** A square A must fit on that side of B. */
function checkFactor(routine: string, side: Side, A: View, B: View): void {
  checkFlag("side", side);
  const size = side === "left" ? B.rows : B.columns;
  checkView(B);
  checkOperand(routine, "A", "none", A, size, size, B.scalar);
}

function checkMatrixVector(routine: string, op: Operation, A: View, x: View, y: View): void {
  checkOperand(routine, "A", op, A, rowsOf(op, A), columnsOf(op, A), A.scalar);
  checkVector(routine, "x", x, columnsOf(op, A), A.scalar);
  checkVector(routine, "y", y, rowsOf(op, A), A.scalar);
}

function checkReflectors(routine: string, V: View, T: View): void {
  checkView(V);
  if (V.rows < V.columns) refuse(routine, `V is ${V.rows}×${V.columns}, it may not be wide`);
  checkOperand(routine, "T", "none", T, V.columns, V.columns, V.scalar);
}

function isEmpty(A: View): boolean {
  return A.rows === 0 || A.columns === 0;
}
