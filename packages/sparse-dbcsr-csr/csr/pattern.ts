import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import {
  checkCount,
  csrIdentity,
  type CsrMatrix,
  type CsrPattern,
  findEntry,
} from "./csr_matrix.ts";
import { transposePattern } from "./transpose.ts";

/** What {@linkcode unionPattern} adds to a square pattern. */
export interface UnionOptions {
  /** The mirror image of every entry. */
  readonly symmetric?: boolean;
  /** The whole diagonal. */
  readonly diagonal?: boolean;
}

/** The places where any of the patterns has an entry. It shares the first's arrays if it can. */
export function unionPattern(
  patterns: readonly CsrPattern[],
  options: UnionOptions = {},
): CsrPattern {
  let union = patterns.reduce(merge);
  if (options.diagonal && !hasDiagonal(union)) union = merge(union, csrIdentity(union.rows));
  if (options.symmetric && !isSymmetric(union)) union = merge(union, transposePattern(union));
  const { rows, columns, rowStarts, columnIndices } = union;
  return { rows, columns, rowStarts, columnIndices };
}

/** The matrix on another pattern: zero at new places, and without entries that lie outside it. */
export function onPattern(matrix: CsrMatrix, pattern: CsrPattern): CsrMatrix {
  const { rows, columns, rowStarts, columnIndices } = pattern, { scalar } = matrix;
  const shape = { rows, columns, scalar, rowStarts, columnIndices };
  if (samePattern(matrix, pattern)) return { ...shape, values: matrix.values };
  checkSameShape(matrix, pattern);
  const width = scalarWidth(scalar),
    values = largeArray(Float64Array, width * columnIndices.length);
  for (let i = 0; i < rows; i++) {
    let from = matrix.rowStarts[i];
    for (let k = rowStarts[i], end = matrix.rowStarts[i + 1]; k < rowStarts[i + 1]; k++) {
      while (from < end && matrix.columnIndices[from] < columnIndices[k]) from++;
      if (from === end || matrix.columnIndices[from] !== columnIndices[k]) continue;
      values[width * k] = matrix.values[width * from];
      if (width === 2) values[2 * k + 1] = matrix.values[2 * from + 1];
    }
  }
  return { ...shape, values };
}

/** Whether two patterns have the same shape and entries. */
export function samePattern(a: CsrPattern, b: CsrPattern): boolean {
  return a.columns === b.columns && sameIndices(a.rowStarts, b.rowStarts) &&
    sameIndices(a.columnIndices, b.columnIndices);
}

/** Throws unless two matrices have one shape. */
export function checkSameShape(a: CsrPattern, b: CsrPattern): void {
  if (a.rows === b.rows && a.columns === b.columns) return;
  throw new RangeError(
    `Cannot combine a ${a.rows}×${a.columns} matrix with a ${b.rows}×${b.columns} one: ` +
      "check that they belong to the same problem",
  );
}

function sameIndices(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Looking is much quicker than merging. */
function hasDiagonal(pattern: CsrPattern): boolean {
  if (pattern.rows !== pattern.columns) return false;
  for (let i = 0; i < pattern.rows; i++) if (findEntry(pattern, i, i) < 0) return false;
  return true;
}

/** Going down the rows meets each row's mirror entries in the order in which it stores them. */
function isSymmetric({ rows, columns, rowStarts, columnIndices }: CsrPattern): boolean {
  if (rows !== columns) return false;
  const next = rowStarts.slice();
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const j = columnIndices[k];
      if (next[j] === rowStarts[j + 1] || columnIndices[next[j]++] !== i) return false;
    }
  }
  return true;
}

function merge(a: CsrPattern, b: CsrPattern): CsrPattern {
  if (samePattern(a, b)) return a;
  checkSameShape(a, b);
  const rowStarts = new Int32Array(a.rows + 1), count = mergeRows(a, b, rowStarts);
  if (count === a.columnIndices.length) return a;
  checkCount(count, "entries");
  const columnIndices = largeArray(Int32Array, count);
  mergeRows(a, b, rowStarts, columnIndices);
  return { rows: a.rows, columns: a.columns, rowStarts, columnIndices };
}

/** Counts the union's entries, and lists them if there is a place for them. */
function mergeRows(a: CsrPattern, b: CsrPattern, starts: Int32Array, indices?: Int32Array): number {
  let count = 0;
  for (let i = 0, p = 0, q = 0; i < a.rows; starts[++i] = count) {
    for (
      const pEnd = a.rowStarts[i + 1], qEnd = b.rowStarts[i + 1];
      p < pEnd || q < qEnd;
      count++
    ) {
      const left = p < pEnd ? a.columnIndices[p] : a.columns;
      const right = q < qEnd ? b.columnIndices[q] : a.columns;
      if (left <= right) p++;
      if (right <= left) q++;
      if (indices) indices[count] = Math.min(left, right);
    }
  }
  return count;
}
