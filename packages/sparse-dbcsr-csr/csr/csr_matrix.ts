import { type Complex, type Scalar, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";

/** Where a sparse matrix has entries, in compressed sparse rows. Plain data. */
export interface CsrPattern {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Row i has the entries from `rowStarts[i]` up to `rowStarts[i + 1]`. */
  readonly rowStarts: Int32Array;
  /** Each entry's column, rising within a row. */
  readonly columnIndices: Int32Array;
}

/** A sparse matrix in compressed sparse rows. A symmetric one stores both triangles. */
export interface CsrMatrix extends CsrPattern {
  /** Real or complex. */
  readonly scalar: Scalar;
  /** Each entry's value; real and imaginary parts in turn if complex. */
  readonly values: Float64Array;
}

/** Indices are 32-bit integers. */
const MOST_ENTRIES = 2 ** 31 - 1;

/** Refuses a count of rows or entries that indices cannot reach. */
export function checkCount(count: number, what: string): void {
  if (Number.isInteger(count) && count >= 0 && count < MOST_ENTRIES) return;
  throw new RangeError(
    `Cannot store ${count} ${what} in one sparse matrix: give a whole number below ${MOST_ENTRIES}`,
  );
}

/** Throws unless the arrays form a matrix as described, with finite values. */
export function checkCsr(matrix: CsrMatrix, name = "the matrix"): void {
  const refuse = (fault: string): never => {
    throw new RangeError(`Cannot use ${name}: ${fault}`);
  };
  const rebuild = "build it with csrFromTriplets";
  const { rows, columns, rowStarts, columnIndices, values, scalar } = matrix ?? {};
  const typed = rowStarts instanceof Int32Array && columnIndices instanceof Int32Array &&
    values instanceof Float64Array && (scalar === "real" || scalar === "complex");
  if (!typed) refuse(`it is no CsrMatrix, ${rebuild}`);
  checkCount(columns, "columns");
  const width = scalarWidth(scalar), count = columnIndices.length;
  if (rowStarts.length !== rows + 1 || rowStarts[0] !== 0 || rowStarts[rows] !== count) {
    refuse(`its row starts do not run from 0 to ${count} over ${rows} rows, ${rebuild}`);
  }
  if (values.length !== width * count) {
    refuse(`it has ${values.length} numbers for ${count} ${scalar} entries, ${rebuild}`);
  }
  for (let i = 0; i < rows; i++) {
    if (rowStarts[i + 1] < rowStarts[i]) refuse(`its row starts fall at row ${i}, ${rebuild}`);
    for (let k = rowStarts[i], previous = -1; k < rowStarts[i + 1]; previous = columnIndices[k++]) {
      const j = columnIndices[k];
      if (!(j > previous && j < columns)) {
        refuse(`column ${j} of row ${i} is out of order or range, ${rebuild}`);
      }
      if (!Number.isFinite(values[width * k]) || !Number.isFinite(values[width * k + width - 1])) {
        refuse(`entry (${i}, ${j}) is not finite, check the program that made it`);
      }
    }
  }
}

/** The place of entry (row, column) in the arrays, or −1. */
export function findEntry(pattern: CsrPattern, row: number, column: number): number {
  let low = pattern.rowStarts[row], high = pattern.rowStarts[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1, found = pattern.columnIndices[middle];
    if (found === column) return middle;
    if (found < column) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** One entry; zero where none is stored. */
export function csrEntry(matrix: CsrMatrix, row: number, column: number): Complex {
  const { rows, columns, values } = matrix;
  if (!(row >= 0 && row < rows && column >= 0 && column < columns)) {
    throw new RangeError(
      `Cannot read entry (${row}, ${column}) of a ${rows}×${columns} matrix: count from 0`,
    );
  }
  const k = findEntry(matrix, row, column);
  if (k < 0) return { re: 0, im: 0 };
  return matrix.scalar === "real"
    ? { re: values[k], im: 0 }
    : { re: values[2 * k], im: values[2 * k + 1] };
}

/** The identity of an order. */
export function csrIdentity(size: number): CsrMatrix {
  checkCount(size, "rows");
  const rowStarts = new Int32Array(size + 1).map((_, i) => i);
  const columnIndices = rowStarts.slice(0, size), values = new Float64Array(size).fill(1);
  return { rows: size, columns: size, scalar: "real", rowStarts, columnIndices, values };
}

/** The matrix with complex values: itself if it has them. */
export function toComplexCsr(matrix: CsrMatrix): CsrMatrix {
  if (matrix.scalar === "complex") return matrix;
  const real = matrix.values, values = largeArray(Float64Array, 2 * real.length);
  for (let k = 0; k < real.length; k++) values[2 * k] = real[k];
  return { ...matrix, scalar: "complex", values };
}

/** Each entry's row. */
export function rowIndicesOf(pattern: CsrPattern, firstRow = 0): Int32Array {
  const { rows, rowStarts } = pattern, indices = new Int32Array(rowStarts[rows]);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) indices[k] = firstRow + i;
  }
  return indices;
}
