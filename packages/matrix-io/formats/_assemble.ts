// From the arrays of a file to a checked CSR matrix.

import { largeArray } from "@fermikit/kernels/internal";
import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { csrFromTriplets, type CsrMatrix, transposeCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Layout } from "../types.ts";
import type { Failing } from "./_format.ts";

/** The shape and type of a matrix. */
export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly scalar: Scalar;
}

/** The layout of a file with one matrix. */
export function single(matrix: CsrMatrix): Layout {
  return { kind: "single", hamiltonians: [matrix] };
}

export function checkFinite(file: Failing, values: Float64Array, width = 1, before = 0): void {
  for (let p = 0; p < values.length; p++) {
    if (!Number.isFinite(values[p])) {
      const entry = before + Math.floor(p / width) + 1;
      throw file.fail(`entry ${entry} has the value ${values[p]}, which is not a finite number`);
    }
  }
}

/** Makes indices start at 0, in place, and checks them. */
export function rebase(file: Failing, indices: Int32Array, base: number, size: number): void {
  for (let p = 0; p < indices.length; p++) {
    const index = indices[p] - base;
    if (index < 0 || index >= size) {
      const range = `${base} to ${size - 1 + base}`;
      throw file.fail(`the index ${index + base} lies outside ${range}, the file is damaged`);
    }
    indices[p] = index;
  }
}

/** Checks pointers, counted from 0, into `entries` entries. */
export function checkStarts(file: Failing, starts: Int32Array, entries: number): void {
  let rising = starts[0] === 0 && starts[starts.length - 1] === entries;
  for (let i = 1; i < starts.length; i++) rising &&= starts[i - 1] <= starts[i];
  if (!rising) {
    throw file.fail(`the pointers do not rise through the ${entries} entries, the file is damaged`);
  }
}

/** The row of each entry, counting the first row as `first`. */
export function expandStarts(starts: Int32Array, first = 0): Int32Array {
  const rows = largeArray(Int32Array, starts[starts.length - 1]);
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let p = starts[i]; p < starts[i + 1]; p++) rows[p] = first + i;
  }
  return rows;
}

function isSorted(starts: Int32Array, indices: Int32Array): boolean {
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let p = starts[i] + 1, end = starts[i + 1]; p < end; p++) {
      if (indices[p - 1] >= indices[p]) return false;
    }
  }
  return true;
}

/**
 * Swaps each value with its mirror image, for as long as there is one; true if there always was.
 * A second call undoes the first.
 */
function swapMirrorImages({ rows, rowStarts, columnIndices, values, scalar }: CsrMatrix): boolean {
  // Going down the rows meets the mirror images of each row's upper entries in order.
  const next = new Int32Array(rows), width = scalarWidth(scalar);
  for (let i = 0; i < rows; i++) {
    let p = rowStarts[i];
    const end = rowStarts[i + 1];
    for (let j; p < end && (j = columnIndices[p]) < i; p++) {
      const q = next[j]++;
      if (q === rowStarts[j + 1] || columnIndices[q] !== i) return false;
      for (let a = width * p, b = width * q; a < width * p + width; a++, b++) {
        const value = values[a];
        values[a] = values[b];
        values[b] = value;
      }
    }
    next[i] = p < end && columnIndices[p] === i ? p + 1 : p;
  }
  return next.every((end, i) => end === rowStarts[i + 1]);
}

/** The transpose, in the same arrays if the pattern is symmetric, as nearly all are. */
function transposeInPlace(matrix: CsrMatrix): CsrMatrix {
  if (matrix.rows === matrix.columns) {
    if (swapMirrorImages(matrix)) return matrix;
    swapMirrorImages(matrix);
  }
  return transposeCsr(matrix);
}

/** A matrix from checked pointers and indices, by row or by column. It may keep the arrays. */
export function fromCompressed(
  shape: Shape,
  arrays: { starts: Int32Array; indices: Int32Array; values: Float64Array; byColumn: boolean },
): CsrMatrix {
  const { rows, columns, scalar } = shape, { starts, indices, values, byColumn } = arrays;
  if (isSorted(starts, indices)) {
    const stored = { scalar, rowStarts: starts, columnIndices: indices, values };
    return byColumn
      ? transposeInPlace({ ...stored, rows: columns, columns: rows })
      : { ...stored, rows, columns };
  }
  const major = expandStarts(starts);
  const [rowIndices, columnIndices] = byColumn ? [indices, major] : [major, indices];
  return csrFromTriplets({ rows, columns, scalar, rowIndices, columnIndices, values });
}

/** A matrix from checked triplets. It keeps the arrays if they are in order, as they often are. */
export function fromTriplets(
  shape: Shape,
  arrays: { rowIndices: Int32Array; columnIndices: Int32Array; values: Float64Array },
): CsrMatrix {
  const { rows, columns, scalar } = shape, { rowIndices, columnIndices, values } = arrays;
  const rowStarts = new Int32Array(rows + 1);
  for (let p = 0, last = 0; p < rowIndices.length; last = rowIndices[p++]) {
    if (rowIndices[p] < last) return csrFromTriplets({ rows, columns, scalar, ...arrays });
    rowStarts[rowIndices[p] + 1]++;
  }
  for (let i = 0; i < rows; i++) rowStarts[i + 1] += rowStarts[i];
  return fromCompressed(shape, {
    starts: rowStarts,
    indices: columnIndices,
    values,
    byColumn: false,
  });
}

/** A matrix that stores every entry, zeros included. */
export function fromDense(shape: Shape, values: Float64Array, byColumn: boolean): CsrMatrix {
  const [major, minor] = byColumn ? [shape.columns, shape.rows] : [shape.rows, shape.columns];
  const starts = Int32Array.from({ length: major + 1 }, (_, i) => i * minor);
  const indices = largeArray(Int32Array, major * minor);
  for (let j = 0; j < minor; j++) indices[j] = j;
  for (let i = 1; i < major; i++) indices.copyWithin(i * minor, 0, minor);
  return fromCompressed(shape, { starts, indices, values, byColumn });
}

/** How many entries lie above and below the diagonal. */
export function countTriangles(
  rows: Int32Array,
  columns: Int32Array,
): { upper: number; lower: number } {
  let upper = 0, lower = 0;
  for (let p = 0; p < rows.length; p++) {
    if (rows[p] < columns[p]) upper++;
    else if (rows[p] > columns[p]) lower++;
  }
  return { upper, lower };
}
