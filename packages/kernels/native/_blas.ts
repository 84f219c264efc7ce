// The CBLAS calls, on views.

import { type Backend, columnsOf, stepOf } from "../_backend.ts";
import type { Kernels, Operation, Side, Triangle } from "../kernels.ts";
import { realPart } from "../scalar.ts";
import { leading, pointAt, pointAtCoefficients, pointers } from "./_addresses.ts";
import type { Cblas } from "./_library.ts";

/** What BLAS does in one call. */
export type Blas = Pick<Kernels, "gemm" | "symm" | "gemv" | "hemv"> & Pick<Backend, "triangular">;

const COLUMN_MAJOR = 102;

function operationCode(op: Operation): number {
  return op === "none" ? 111 : op === "transpose" ? 112 : 113;
}

function sideCode(side: Side): number {
  return side === "left" ? 141 : 142;
}

function triangleCode(triangle: Triangle): number {
  return triangle === "upper" ? 121 : 122;
}

/** Binds the calls to an open library. */
export function bindBlas(cblas: Cblas): Blas {
  const { cblas_dgemm: dgemm, cblas_dgemv: dgemv, cblas_dsymv: dsymv } = cblas;
  const { cblas_zgemm: zgemm, cblas_zgemv: zgemv, cblas_zhemv: zhemv } = cblas;
  const { cblas_dtrsm: dtrsm, cblas_dtrmm: dtrmm, cblas_ztrsm: ztrsm, cblas_ztrmm: ztrmm } = cblas;
  const { cblas_dsymm: dsymm, cblas_zsymm: zsymm, cblas_zhemm: zhemm } = cblas;
  const p = pointers, order = COLUMN_MAJOR;
  return {
    gemm(opA, opB, alpha, A, B, beta, C): void {
      const ta = operationCode(opA), tb = operationCode(opB);
      const m = C.rows, n = C.columns, k = columnsOf(opA, A);
      const lda = leading(A), ldb = leading(B), ldc = leading(C);
      pointAt(0, A), pointAt(1, B), pointAt(2, C);
      if (C.scalar === "real") {
        const a = realPart(alpha), b = realPart(beta);
        return dgemm(order, ta, tb, m, n, k, a, p[0], lda, p[1], ldb, b, p[2], ldc);
      }
      pointAtCoefficients(alpha, beta);
      zgemm(order, ta, tb, m, n, k, p[3], p[0], lda, p[1], ldb, p[4], p[2], ldc);
    },

    symm(side, triangle, symmetry, alpha, A, B, beta, C): void {
      const s = sideCode(side), uplo = triangleCode(triangle), m = C.rows, n = C.columns;
      const lda = leading(A), ldb = leading(B), ldc = leading(C);
      pointAt(0, A), pointAt(1, B), pointAt(2, C), pointAtCoefficients(alpha, beta);
      if (C.scalar === "real") {
        dsymm(
          order,
          s,
          uplo,
          m,
          n,
          realPart(alpha),
          p[0],
          lda,
          p[1],
          ldb,
          realPart(beta),
          p[2],
          ldc,
        );
      } else if (symmetry === "symmetric") {
        zsymm(order, s, uplo, m, n, p[3], p[0], lda, p[1], ldb, p[4], p[2], ldc);
      } else {
        zhemm(order, s, uplo, m, n, p[3], p[0], lda, p[1], ldb, p[4], p[2], ldc);
      }
    },

    triangular(task, alpha, A, B): void {
      const side = sideCode(task.side), unit = task.diagonal === "unit" ? 132 : 131;
      const uplo = triangleCode(task.triangle), op = operationCode(task.op);
      const m = B.rows, n = B.columns, lda = leading(A), ldb = leading(B), a = realPart(alpha);
      pointAt(0, A), pointAt(1, B), pointAtCoefficients(alpha, 0);
      // One call site for each function, or the engine would not make the fast call.
      if (B.scalar === "real") {
        if (task.solve) dtrsm(order, side, uplo, op, unit, m, n, a, p[0], lda, p[1], ldb);
        else dtrmm(order, side, uplo, op, unit, m, n, a, p[0], lda, p[1], ldb);
      } else if (task.solve) ztrsm(order, side, uplo, op, unit, m, n, p[3], p[0], lda, p[1], ldb);
      else ztrmm(order, side, uplo, op, unit, m, n, p[3], p[0], lda, p[1], ldb);
    },

    gemv(op, alpha, A, x, beta, y): void {
      const t = operationCode(op), m = A.rows, n = A.columns;
      const lda = leading(A), dx = stepOf(x), dy = stepOf(y);
      pointAt(0, A), pointAt(1, x), pointAt(2, y);
      if (A.scalar === "real") {
        return dgemv(
          order,
          t,
          m,
          n,
          realPart(alpha),
          p[0],
          lda,
          p[1],
          dx,
          realPart(beta),
          p[2],
          dy,
        );
      }
      pointAtCoefficients(alpha, beta);
      zgemv(order, t, m, n, p[3], p[0], lda, p[1], dx, p[4], p[2], dy);
    },

    hemv(triangle, alpha, A, x, beta, y): void {
      const uplo = triangleCode(triangle), n = A.rows;
      const lda = leading(A), dx = stepOf(x), dy = stepOf(y);
      pointAt(0, A), pointAt(1, x), pointAt(2, y);
      if (A.scalar === "real") {
        return dsymv(
          order,
          uplo,
          n,
          realPart(alpha),
          p[0],
          lda,
          p[1],
          dx,
          realPart(beta),
          p[2],
          dy,
        );
      }
      pointAtCoefficients(alpha, beta);
      zhemv(order, uplo, n, p[3], p[0], lda, p[1], dx, p[4], p[2], dy);
    },
  };
}
