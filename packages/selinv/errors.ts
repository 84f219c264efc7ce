/** The matrix is singular, or so nearly that its inverse would be mostly rounding error. */
export class SingularMatrixError extends Error {
  /** The name of the class. */
  override readonly name: string = "SingularMatrixError";
  /** A row at which it showed, if it showed at one. */
  readonly row: number | undefined;

  /** Describes the evidence. */
  constructor(evidence: string, row?: number) {
    super(
      `Cannot invert the matrix: it is singular to working precision ` +
        `(${evidence}${row === undefined ? "" : ` at row ${row}`}), ` +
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
