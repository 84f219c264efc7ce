// Loops over the entries that this rank holds, in either precision.

import { type Coefficient, type Complex, scalarWidth } from "@fermikit/kernels";
import type { DenseMatrix } from "./dense_matrix.ts";

/** Where the local entry (i, j) starts in `A.data`. */
export function position(A: DenseMatrix, i: number, j: number): number {
  return scalarWidth(A.scalar) * (A.offset + i + j * A.stride);
}

/** Where the entry (row, column) starts in `A.data`, or −1 when another rank holds it. */
export function locate(A: DenseMatrix, row: number, column: number): number {
  const { rowMap, columnMap } = A;
  if (!isIndex(row, A.rows) || !isIndex(column, A.columns)) {
    throw new RangeError(
      `Cannot reach entry (${row}, ${column}) of a ${A.rows}×${A.columns} matrix: ` +
        `give whole indices from 0`,
    );
  }
  if (rowMap.owner(row) !== rowMap.rank || columnMap.owner(column) !== columnMap.rank) return -1;
  return position(A, rowMap.countBefore(row), columnMap.countBefore(column));
}

export function isIndex(index: number, size: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < size;
}

/** Visits this rank's entries of the diagonal, with their index and their place in `A.data`. */
export function forDiagonal(A: DenseMatrix, visit: (index: number, at: number) => void): void {
  for (const index of A.rowMap.indices) {
    const at = index < A.columns ? locate(A, index, index) : -1;
    if (at >= 0) visit(index, at);
  }
}

/** Visits this rank's entries, with their row, their column and their place in `A.data`. */
export function forEntries(
  A: DenseMatrix,
  visit: (row: number, column: number, at: number) => void,
): void {
  const rows = A.rowMap.indices, columns = A.columnMap.indices, width = scalarWidth(A.scalar);
  for (let j = 0; j < columns.length; j++) {
    const start = position(A, 0, j);
    for (let i = 0; i < rows.length; i++) visit(rows[i], columns[j], start + width * i);
  }
}

/** The numbers of a local column, not copied. */
export function localColumn(A: DenseMatrix, j: number): Float64Array | Float32Array {
  return A.data.subarray(position(A, 0, j), position(A, A.rowMap.localSize, j));
}

/** Copies between aligned matrices of one scalar, in any precisions. */
export function copyLocal(source: DenseMatrix, target: DenseMatrix): void {
  if (source.rowMap.localSize === 0) return;
  for (let j = 0; j < source.columnMap.localSize; j++) {
    target.data.set(localColumn(source, j), position(target, 0, j));
  }
}

/** A number that is to meet the entries of `A`, in complex form. */
export function coefficientFor(A: DenseMatrix, value: Coefficient): Complex {
  if (typeof value === "number") return { re: value, im: 0 };
  if (A.scalar === "real" && value.im !== 0) {
    throw new RangeError(
      `Cannot use ${value.re} + ${value.im}i with a real matrix: create it with scalar "complex"`,
    );
  }
  return value;
}

export function store(A: DenseMatrix, at: number, { re, im }: Complex): void {
  A.data[at] = re;
  if (A.scalar === "complex") A.data[at + 1] = im;
}

export function accumulate(A: DenseMatrix, at: number, { re, im }: Complex): void {
  A.data[at] += re;
  if (A.scalar === "complex") A.data[at + 1] += im;
}

/** A number in [−1, 1) that depends on nothing but its arguments. */
export function hashedUniform(seed: number, row: number, column: number, part: number): number {
  const place = mix(mix(mix(2 * seed + part + 0x9e3779b9) + row) ^ mix(column + 0x7f4a7c15));
  return (place + (mix(place + row) >>> 12) / 2 ** 20) / 2 ** 31;
}

/** The finalizer of MurmurHash3. */
function mix(bits: number): number {
  bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
  bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
  return bits ^ bits >>> 16;
}
