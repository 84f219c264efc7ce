/** The matrix is singular, or so nearly that its inverse would be mostly rounding error. */
export class SingularMatrixError extends Error {
  /** The name of the class. */
  override readonly name: string = "SingularMatrixError";
  /** A row at which it showed. */
  readonly row: number;

  /** Describes the evidence found at a row. */
  constructor(row: number, evidence: string) {
    super(
      `Cannot invert the matrix: it is singular to working precision (${evidence} at row ${row}), ` +
        `move the shift or give it an imaginary part`,
    );
    this.row = row;
  }
}

/** No stable pivots were found within the limits on delaying them or nudging the shift. */
export class PivotError extends Error {
  /** The name of the class. */
  override readonly name: string = "PivotError";

  /** Describes what was left. */
  constructor(state: string) {
    super(`Cannot find stable pivots: ${state}, move the shift or use a dense method`);
  }
}
