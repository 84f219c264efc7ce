import { type Coefficient, type Complex, subview } from "@fermikit/kernels";
import { checkCompatible, checkSameSize } from "../matrix/_checks.ts";
import { accumulate, coefficientFor, forDiagonal, localColumn } from "../matrix/_entries.ts";
import { lines, mapOf, overlap } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { Axis } from "../matrix/index_map.ts";
import { forAlignedColumns, redistribute } from "./_redistribute.ts";

/** A plane rotation of two rows or columns x and y: x ← c x + s y, y ← c y − s̄ x. */
export interface Rotation {
  /** The index of x. */
  readonly first: number;
  /** The index of y. */
  readonly second: number;
  /** c. */
  readonly cosine: number;
  /** s. */
  readonly sine: Coefficient;
}

type Numbers = Float64Array | Float32Array;

/** A ← factor · A. A factor of 0 clears NaN too. */
export function scale(A: DenseMatrix, factor: Coefficient): void {
  coefficientFor(A, factor);
  inDouble(A, (A) => A.kernels.scale(factor, A.local));
}

/** A ← A + value · I. */
export function addToDiagonal(A: DenseMatrix, value: Coefficient): void {
  const number = coefficientFor(A, value);
  forDiagonal(A, (_, at) => accumulate(A, at, number));
}

/** Multiplies row i by `factors[i]`. All ranks give a factor for every row. */
export function scaleRows(A: DenseMatrix, factors: ArrayLike<Coefficient>): void {
  const mine = localFactors(A, "rows", factors);
  const column = Float64Array.from(
    A.scalar === "real" ? mine.map(({ re }) => re) : mine.flatMap(({ re, im }) => [re, im]),
  );
  for (let j = 0; j < A.columnMap.localSize; j++) {
    const entries = localColumn(A, j);
    PRODUCT[A.scalar](entries, column, entries);
  }
}

/** Multiplies column j by `factors[j]`. All ranks give a factor for every column. */
export function scaleColumns(A: DenseMatrix, factors: ArrayLike<Coefficient>): void {
  const mine = localFactors(A, "columns", factors);
  inDouble(A, ({ kernels, local }) => {
    mine.forEach((factor, j) => kernels.scale(factor, subview(local, 0, j, local.rows, 1)));
  });
}

/** The entrywise product Cᵢⱼ = Aᵢⱼ Bᵢⱼ, in a new matrix or in `into`, which may be A or B. */
export function schurProduct(
  A: DenseMatrix,
  B: DenseMatrix,
  options: { readonly into?: DenseMatrix } = {},
): DenseMatrix {
  const { into: C = A.like() } = options;
  for (const other of [B, C]) {
    checkCompatible("multiply entry by entry", A, other);
    checkSameSize("multiply entry by entry", A, other);
  }
  const factors = [A, B].map((factor) =>
    factor !== C && overlap(factor, C) ? factor.clone() : factor
  );
  forAlignedColumns(C, factors, (C, [A, B]) => {
    for (let j = 0; j < C.columnMap.localSize; j++) {
      PRODUCT[C.scalar](localColumn(A, j), localColumn(B, j), localColumn(C, j));
    }
  });
  return C;
}

/** Rotates two rows into each other. */
export function rotateRows(A: DenseMatrix, rotation: Rotation): void {
  rotate(A, "rows", rotation);
}

/** Rotates two columns into each other. */
export function rotateColumns(A: DenseMatrix, rotation: Rotation): void {
  rotate(A, "columns", rotation);
}

function rotate(A: DenseMatrix, axis: Axis, { first, second, cosine, sine }: Rotation): void {
  if (first === second) {
    throw new RangeError(`Cannot rotate ${axis} ${first} and ${second}: give two different ones`);
  }
  const { re, im } = coefficientFor(A, sine);
  const x = lines(A, axis, first, first + 1), y = lines(A, axis, second, second + 1);
  const old = x.clone();
  redistribute(y, x, "none", sine, cosine);
  redistribute(old, y, "none", { re: -re, im }, cosine);
}

function localFactors(A: DenseMatrix, axis: Axis, factors: ArrayLike<Coefficient>): Complex[] {
  if (factors.length !== A[axis]) {
    throw new RangeError(
      `Cannot scale ${A[axis]} ${axis} by ${factors.length} factors: ` +
        `give one for each, or scale a view`,
    );
  }
  const all = Array.from(factors, (factor) => coefficientFor(A, factor));
  return Array.from(mapOf(A, axis).indices, (index) => all[index]);
}

const PRODUCT = {
  real(x: Numbers, y: Numbers, z: Numbers): void {
    for (let i = 0; i < z.length; i++) z[i] = x[i] * y[i];
  },
  complex(x: Numbers, y: Numbers, z: Numbers): void {
    for (let i = 0; i < z.length; i += 2) {
      const re = x[i] * y[i] - x[i + 1] * y[i + 1];
      z[i + 1] = x[i] * y[i + 1] + x[i + 1] * y[i];
      z[i] = re;
    }
  },
};
