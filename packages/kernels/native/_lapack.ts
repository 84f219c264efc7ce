import type { Backend } from "../_backend.ts";
import { checkLength, checkOperand, checkSquare, refuse } from "../_checks.ts";
import type { Triangle } from "../kernels.ts";
import { type Lapack, LapackError } from "../lapack.ts";
import { scalarWidth } from "../scalar.ts";
import { checkView, entryOf, type View } from "../view.ts";
import type { Argument, Fortran } from "./_fortran.ts";

/** Divide and conquer needs a workspace of 2 n² entries, counted in a 32-bit integer. */
const LARGEST_EIGENPROBLEM = 32766;

/** LAPACK's own factorizations, in place of the recursive ones. */
export function bindFactorizations(
  fortran: Fortran,
): Pick<Backend, "potrf" | "getrf" | "laswp" | "geqrf"> {
  return {
    potrf(triangle, A): number {
      const info = fortran(named(A, "potrf"), letterOf(triangle), A.rows, A);
      // OpenBLAS takes NaN for a positive pivot.
      for (let j = 0; j < (info > 0 ? info - 1 : A.rows); j++) {
        if (!(entryOf(A, j, j).re > 0)) return j;
      }
      return info - 1;
    },
    getrf(A, pivots): number {
      const info = fortran(named(A, "getrf"), A.rows, A.columns, A, pivots);
      for (let k = 0; k < Math.min(A.rows, A.columns); k++) pivots[k]--;
      return info - 1;
    },
    laswp(A, pivots, forward): void {
      const fromOne = pivots.map((row) => row + 1);
      fortran(named(A, "laswp"), A.columns, A, 1, pivots.length, fromOne, forward ? 1 : -1);
    },
    geqrf(A, tau): void {
      fortran(named(A, "geqrf"), A.rows, A.columns, A, tau, { work: A.scalar });
    },
  };
}

/** LAPACK's drivers, with their operands checked. */
export function bindLapack(fortran: Fortran): Lapack {
  function converge(routine: string, ...args: Argument[]): void {
    const info = fortran(routine, ...args);
    if (info !== 0) throw new LapackError(routine, info);
  }

  return {
    eigh(triangle, A, values, vectors = true): void {
      const routine = A.scalar === "real" ? "dsyevd" : "zheevd";
      checkEigenproblem(routine, A, values);
      if (A.rows === 0) return;
      converge(
        routine,
        vectors ? "V" : "N",
        letterOf(triangle),
        A.rows,
        A,
        values,
        ...eigenWork(A),
      );
      checkFinite(routine, values, A.rows);
    },

    generalizedEigh(triangle, A, B, values, vectors = true): number {
      const routine = A.scalar === "real" ? "dsygvd" : "zhegvd", n = A.rows;
      checkEigenproblem(routine, A, values);
      checkOperand(routine, "B", "none", B, n, n, A.scalar);
      if (n === 0) return -1;
      const job = vectors ? "V" : "N";
      const info = fortran(routine, 1, job, letterOf(triangle), n, A, B, values, ...eigenWork(A));
      // A status past n also comes from an iteration that failed, which leaves B factored.
      if (info > n && info <= 2 * n && !(entryOf(B, info - n - 1, info - n - 1).re > 0)) {
        return info - n - 1;
      }
      if (info !== 0) throw new LapackError(routine, info);
      checkFinite(routine, values, n);
      return -1;
    },

    tridiagonalEigh(diagonal, offDiagonal, Z): void {
      const n = Z.rows;
      checkOperand("dstedc", "Z", "none", Z, n, n, "real");
      checkEigenproblem("dstedc", Z, diagonal);
      checkLength("dstedc", "offDiagonal", offDiagonal, n - 1);
      if (n === 0) return;
      converge("dstedc", "I", n, diagonal, offDiagonal, Z, ...eigenWork(Z));
      checkFinite("dstedc", diagonal, n);
    },

    svd(A, values, U, Vh): void {
      const routine = named(A, "gesdd"), { rows: m, columns: n } = A, k = Math.min(m, n);
      checkEntries(routine, A);
      checkOperand(routine, "U", "none", U, m, k, A.scalar);
      checkOperand(routine, "Vh", "none", Vh, k, n, A.scalar);
      checkLength(routine, "values", values, k);
      if (k === 0) return;
      const extra = realWork(A, k * Math.max(5 * k + 7, 2 * (m + n) + 1));
      converge(
        routine,
        "S",
        m,
        n,
        A,
        values,
        U,
        Vh,
        { work: A.scalar },
        ...extra,
        new Int32Array(8 * k),
      );
    },

    leastSquares(A, B, rcond = -1): number {
      const routine = named(A, "gelsy"), { rows: m, columns: n } = A;
      checkEntries(routine, A);
      checkOperand(routine, "B", "none", B, m, B.columns, A.scalar);
      if (m < n) refuse(routine, `A is ${m}×${n}, it may not be wide`);
      if (n === 0 || B.columns === 0) return 0;
      const threshold = Float64Array.of(rcond < 0 ? Number.EPSILON : rcond),
        rank = new Int32Array(1);
      const work = [{ work: A.scalar }, ...realWork(A, 2 * n)];
      converge(routine, m, n, B.columns, A, B, new Int32Array(n), threshold, rank, ...work);
      return rank[0];
    },

    eigenvalues(A): Float64Array {
      const routine = named(A, "geev"), n = A.rows, values = new Float64Array(2 * n);
      checkSquare(routine, A);
      checkEntries(routine, A);
      if (n === 0) return values;
      const real = A.scalar === "real", unused = new Float64Array(2);
      const outputs = real ? [values, values.subarray(n)] : [values];
      const work = [{ work: A.scalar }, ...realWork(A, 2 * n)];
      converge(routine, "N", "N", n, A, ...outputs, unused, 1, unused, 1, ...work);
      return real ? values.map((_, i) => values[(i >> 1) + (i & 1) * n]) : values;
    },
  };
}

function named(A: View, routine: string): string {
  return (A.scalar === "real" ? "d" : "z") + routine;
}

function letterOf(triangle: Triangle): string {
  return triangle === "upper" ? "U" : "L";
}

function eigenWork(A: View): Argument[] {
  const first: Argument[] = A.scalar === "complex" ? [{ work: "complex" }] : [];
  return [...first, { work: "real" }, { work: "integer" }];
}

/** The real workspace that only the complex routines take. */
function realWork(A: View, length: number): Argument[] {
  return A.scalar === "complex" ? [new Float64Array(length)] : [];
}

function checkEigenproblem(routine: string, A: View, values: Float64Array): void {
  checkSquare(routine, A);
  checkLength(routine, "values", values, A.rows);
  if (A.rows > LARGEST_EIGENPROBLEM) {
    refuse(routine, `the order is ${A.rows}, it can be at most ${LARGEST_EIGENPROBLEM}`);
  }
}

/** LAPACK answers NaN in a general matrix by printing, or by ending the process. */
function checkEntries(routine: string, A: View): void {
  checkView(A);
  const width = scalarWidth(A.scalar);
  for (let j = 0; j < A.columns; j++) {
    checkFinite(routine, A.data.subarray((A.offset + j * A.stride) * width), A.rows * width);
  }
}

function checkFinite(routine: string, numbers: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    if (!Number.isFinite(numbers[i])) refuse(routine, `it met ${numbers[i]}, pass finite entries`);
  }
}
