import type { ProcessGrid } from "@fermikit/blacs-grid";
import type { BackendChoice, Precision, Scalar } from "@fermikit/kernels";

/** What a matrix holds, and how it is spread over the ranks. */
export interface MatrixOptions {
  /** Real by default. */
  readonly scalar?: Scalar;
  /** Double by default. */
  readonly precision?: Precision;
  /** The ranks that share the matrix. By default this one alone. */
  readonly grid?: ProcessGrid;
  /** The blocks that are dealt to the ranks. By default square, from 8 to 128 with the size. */
  readonly blockSize?: number | { readonly rows: number; readonly columns: number };
  /** The place in the grid that holds the first block. By default (0, 0). */
  readonly firstRank?: { readonly row: number; readonly column: number };
  /** The kernels that compute on this matrix. `"auto"` by default. */
  readonly backend?: BackendChoice;
  /** A label for descriptions and error messages. */
  readonly name?: string;
}

/** A rectangle of a matrix. By default it starts at (0, 0) and runs to the last row and column. */
export interface Region {
  /** The first row. */
  readonly row?: number;
  /** The first column. */
  readonly column?: number;
  /** The number of rows. */
  readonly rows?: number;
  /** The number of columns. */
  readonly columns?: number;
}

/** What a new matrix does not take over from its model. */
export interface Variation {
  /** The number of rows. */
  readonly rows?: number;
  /** The number of columns. */
  readonly columns?: number;
  /** Real or complex. */
  readonly scalar?: Scalar;
  /** Double or single. */
  readonly precision?: Precision;
}

/** A whole matrix in one array, column after column, with complex numbers interleaved. */
export interface ColumnMajor {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Real by default. */
  readonly scalar?: Scalar;
  /** The entries. */
  readonly data: Float64Array;
}
