import { largeArray } from "./native/huge_pages.ts";
import {
  type Coefficient,
  type Complex,
  imaginaryPart,
  realPart,
  type Scalar,
  scalarWidth,
} from "./scalar.ts";

/**
 * A column-major window on a typed array. Entry (i, j) starts at
 * `data[(offset + i + j * stride) * scalarWidth(scalar)]`.
 *
 * A view is plain, mutable data that no kernel keeps, so a hot loop can reuse one.
 */
export interface View {
  /** The storage, which may be shared between threads. */
  data: Float64Array;
  /** Where entry (0, 0) lies, in entries. */
  offset: number;
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  columns: number;
  /** The distance between columns, in entries. */
  stride: number;
  /** Whether the entries are real or complex. */
  scalar: Scalar;
}

/** The shape and position of a view in its array. */
export interface ViewLayout {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** The kind of entry. Real by default. */
  readonly scalar?: Scalar;
  /** Where entry (0, 0) lies, in entries. 0 by default. */
  readonly offset?: number;
  /** The distance between columns, in entries. `rows` by default. */
  readonly stride?: number;
}

/** Allocates a matrix of zeros. */
export function zeros(rows: number, columns: number, scalar: Scalar = "real"): View {
  if (!isCount(rows) || !isCount(columns)) {
    throw new RangeError(`Cannot allocate a ${rows}×${columns} matrix: use whole sizes from 0 up`);
  }
  const data = largeArray(Float64Array, rows * columns * scalarWidth(scalar));
  return { data, offset: 0, rows, columns, stride: rows, scalar };
}

/**
 * Looks at an array as a matrix, without copying it.
 *
 * @example The second row of a 2×2 matrix
 * ```ts
 * import { entryOf, subview, viewOf } from "@fermikit/kernels";
 * import { assertEquals } from "@std/assert";
 *
 * const A = viewOf(Float64Array.of(1, 2, 3, 4), { rows: 2, columns: 2 });
 * assertEquals(entryOf(subview(A, 1, 0, 1, 2), 0, 1).re, 4);
 * ```
 */
export function viewOf(data: Float64Array, layout: ViewLayout): View {
  const { rows, columns, scalar = "real", offset = 0, stride = rows } = layout;
  const view = { data, offset, rows, columns, stride, scalar };
  checkView(view);
  return view;
}

/** The `rows` × `columns` part of A that starts at (`row`, `column`), sharing A's storage. */
export function subview(A: View, row: number, column: number, rows: number, columns: number): View {
  const inside = row >= 0 && column >= 0 && rows >= 0 && columns >= 0 &&
    row + rows <= A.rows && column + columns <= A.columns;
  if (!inside) {
    throw new RangeError(
      `Cannot take ${rows}×${columns} entries at (${row}, ${column}): ` +
        `the matrix is ${A.rows}×${A.columns}`,
    );
  }
  const { data, stride, scalar } = A;
  return { data, offset: A.offset + row + column * stride, rows, columns, stride, scalar };
}

/** Reads one entry. Loops over many entries should index `data` instead. */
export function entryOf(A: View, row: number, column: number): Complex {
  const { data, offset } = subview(A, row, column, 1, 1);
  if (A.scalar === "real") return { re: data[offset], im: 0 };
  return { re: data[2 * offset], im: data[2 * offset + 1] };
}

/** Writes one entry. A real matrix takes the real part. */
export function setEntry(A: View, row: number, column: number, value: Coefficient): void {
  const { data, offset } = subview(A, row, column, 1, 1);
  data[offset * scalarWidth(A.scalar)] = realPart(value);
  if (A.scalar === "complex") data[2 * offset + 1] = imaginaryPart(value);
}

/** Throws unless the view lies inside its array, which native code relies on. */
export function checkView(A: View): void {
  const { offset, rows, columns, stride } = A;
  if (isCount(rows) && isCount(columns)) {
    if (rows === 0 || columns === 0) return;
    const end = (offset + (columns - 1) * stride + rows) * scalarWidth(A.scalar);
    const separate = isCount(stride) && (stride >= rows || columns === 1);
    if (separate && offset >= 0 && Math.floor(offset) === offset && end <= A.data.length) return;
  }
  throw new RangeError(
    `Cannot view ${rows}×${columns} ${A.scalar} entries at offset ${offset} with stride ` +
      `${stride}: the array holds ${A.data.length} numbers and columns may not overlap`,
  );
}

function isCount(value: number): boolean {
  return (value | 0) === value && value >= 0;
}
