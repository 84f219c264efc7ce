import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { checkChoice, largeArray } from "@fermikit/kernels/internal";
import { checkCount, type CsrMatrix, rowIndicesOf } from "./csr_matrix.ts";

/** A sparse matrix as a list of entries in any order. */
export interface Triplets {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Default real. */
  readonly scalar?: Scalar;
  /** Each entry's row, from 0. */
  readonly rowIndices: ArrayLike<number>;
  /** Each entry's column, from 0. */
  readonly columnIndices: ArrayLike<number>;
  /** Each entry's value; real and imaginary parts in turn if complex. */
  readonly values: ArrayLike<number>;
}

/** Options of {@linkcode csrFromTriplets}. */
export interface TripletOptions {
  /** Each entry off the diagonal also stands for its mirror image: equal, conjugate or negated. */
  readonly mirror?: "symmetric" | "hermitian" | "antisymmetric";
}

/**
 * Builds a matrix from a list of entries. Repeats add up, and explicit zeros stay.
 *
 * @example One triangle of a symmetric matrix
 * ```ts
 * import { csrEntry, csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const triplets = { rows: 2, columns: 2, rowIndices: [1], columnIndices: [0], values: [-1] };
 * assertEquals(csrEntry(csrFromTriplets(triplets, { mirror: "symmetric" }), 0, 1).re, -1);
 * ```
 */
export function csrFromTriplets(triplets: Triplets, options: TripletOptions = {}): CsrMatrix {
  checkTriplets(triplets, options);
  return addRepeats(groupByRow(triplets, options));
}

/** The matrix with rows and columns reordered: entry (i, j) is the old (order[i], order[j]). */
export function permuteCsr(matrix: CsrMatrix, order: ArrayLike<number>): CsrMatrix {
  const place = new Int32Array(matrix.rows).fill(-1);
  for (let i = 0; i < order.length; i++) place[order[i]] = i;
  if (order.length !== matrix.rows || matrix.rows !== matrix.columns || place.includes(-1)) {
    throw new RangeError(
      `Cannot reorder a ${matrix.rows}×${matrix.columns} matrix: ` +
        "it must be square, and the order must name each row once",
    );
  }
  const rowIndices = rowIndicesOf(matrix).map((i) => place[i]);
  const columnIndices = matrix.columnIndices.map((j) => place[j]);
  return csrFromTriplets({ ...matrix, rowIndices, columnIndices });
}

/** Throws unless the lists agree in length and every index is in range. */
export function checkTriplets(triplets: Triplets, { mirror }: TripletOptions = {}): void {
  const { rows, columns, rowIndices, columnIndices, values, scalar = "real" } = triplets;
  const count = rowIndices.length;
  checkChoice("scalar", scalar, ["real", "complex"]);
  checkChoice("mirror", mirror, ["symmetric", "hermitian", "antisymmetric"]);
  checkCount(rows, "rows");
  checkCount(columns, "columns");
  checkCount(mirror ? 2 * count : count, "entries");
  if (columnIndices.length !== count || values.length !== count * scalarWidth(scalar)) {
    throw new RangeError(
      `Cannot pair ${count} rows with ${columnIndices.length} columns and ${values.length} ` +
        `numbers: give one row, one column and one ${scalar} value for each entry`,
    );
  }
  if (mirror && rows !== columns) {
    throw new RangeError(`Cannot mirror a ${rows}×${columns} matrix: it must be square`);
  }
  for (let k = 0; k < count; k++) {
    const i = rowIndices[k], j = columnIndices[k];
    if (i >>> 0 === i && j >>> 0 === j && i < rows && j < columns) continue;
    throw new RangeError(
      `Cannot place entry (${i}, ${j}) in a ${rows}×${columns} matrix: count from 0`,
    );
  }
}

/** Where each group starts when entries are grouped by `keys`, and mirror images by `others`. */
function groupStarts(
  groups: number,
  keys: ArrayLike<number>,
  others?: ArrayLike<number>,
): Int32Array {
  const starts = new Int32Array(groups + 1);
  for (let k = 0; k < keys.length; k++) {
    starts[keys[k] + 1]++;
    if (others && keys[k] !== others[k]) starts[others[k] + 1]++;
  }
  for (let i = 0; i < groups; i++) starts[i + 1] += starts[i];
  return starts;
}

/** The entries by rising column: k for entry k, and ~k for its mirror image. */
function orderByColumn(triplets: Triplets, { mirror }: TripletOptions): Int32Array {
  const { columns, rowIndices: I, columnIndices: J } = triplets;
  const next = groupStarts(columns, J, mirror && I), order = largeArray(Int32Array, next[columns]);
  for (let k = 0; k < J.length; k++) {
    order[next[J[k]]++] = k;
    if (mirror && I[k] !== J[k]) order[next[I[k]]++] = ~k;
  }
  return order;
}

/** Appends each entry to its row, in the given order or else as listed. */
function fillRows(
  matrix: CsrMatrix,
  triplets: Triplets,
  { mirror }: TripletOptions,
  order?: Int32Array,
): void {
  const { rowIndices: I, columnIndices: J, values: V } = triplets,
    { columnIndices, values } = matrix;
  const next = matrix.rowStarts.slice(), complex = matrix.scalar === "complex";
  const place = (i: number, j: number, k: number, reSign: number, imSign: number): void => {
    const at = next[i]++;
    columnIndices[at] = j;
    if (!complex) return void (values[at] = reSign * V[k]);
    values[2 * at] = reSign * V[2 * k];
    values[2 * at + 1] = imSign * V[2 * k + 1];
  };
  const reSign = mirror === "antisymmetric" ? -1 : 1, imSign = mirror === "symmetric" ? 1 : -1;
  for (let p = 0, count = (order ?? I).length; p < count; p++) {
    const code = order ? order[p] : p, k = code < 0 ? ~code : code;
    if (code >= 0) place(I[k], J[k], k, 1, 1);
    if (order ? code < 0 : mirror && I[k] !== J[k]) place(J[k], I[k], k, reSign, imSign);
  }
}

/** Sorted rows whose columns may be repeated. */
function groupByRow(triplets: Triplets, options: TripletOptions): CsrMatrix {
  const { rows, columns, scalar = "real" } = triplets;
  const rowStarts = groupStarts(
    rows,
    triplets.rowIndices,
    options.mirror && triplets.columnIndices,
  );
  const columnIndices = largeArray(Int32Array, rowStarts[rows]);
  const values = largeArray(Float64Array, columnIndices.length * scalarWidth(scalar));
  const matrix = { rows, columns, scalar, rowStarts, columnIndices, values };
  // Lists by row or by column come out sorted as they are.
  fillRows(matrix, triplets, options);
  if (!isSorted(matrix)) fillRows(matrix, triplets, options, orderByColumn(triplets, options));
  return matrix;
}

function isSorted({ rows, rowStarts, columnIndices }: CsrMatrix): boolean {
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i] + 1; k < rowStarts[i + 1]; k++) {
      if (columnIndices[k] < columnIndices[k - 1]) return false;
    }
  }
  return true;
}

/** Merges neighbours of one column, in place. */
function addRepeats(matrix: CsrMatrix): CsrMatrix {
  const { rows, rowStarts, columnIndices, values } = matrix, width = scalarWidth(matrix.scalar);
  let count = 0;
  for (let i = 0, k = 0; i < rows; rowStarts[++i] = count) {
    for (let previous = -1; k < rowStarts[i + 1]; k++) {
      const repeats = columnIndices[k] === previous;
      if (!repeats) previous = columnIndices[count++] = columnIndices[k];
      if (count === k + 1) continue;
      for (let part = 0, to = width * (count - 1); part < width; part++, to++) {
        values[to] = (repeats ? values[to] : 0) + values[width * k + part];
      }
    }
  }
  if (count === columnIndices.length) return matrix;
  return {
    ...matrix,
    columnIndices: columnIndices.slice(0, count),
    values: values.slice(0, width * count),
  };
}
