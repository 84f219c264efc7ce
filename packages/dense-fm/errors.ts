/** A matrix that is singular to working precision. Every rank throws the same error. */
export class SingularMatrixError extends Error {
  /** The class's name. */
  override readonly name = "SingularMatrixError";
  /** The index of the first pivot that vanishes. */
  readonly index: number;

  /** The error for the pivot with this index. */
  constructor(index: number) {
    super(
      `Cannot go past pivot ${index}: the matrix is singular to working precision, ` +
        `remove the dependent columns or use pseudoInverseInPlace`,
    );
    this.index = index;
  }
}

/** A matrix that is not positive definite to working precision. Every rank throws the same error. */
export class NotPositiveDefiniteError extends Error {
  /** The class's name. */
  override readonly name = "NotPositiveDefiniteError";
  /** The index of the first pivot that is not positive. */
  readonly index: number;

  /** The error for the pivot with this index, in the matrix that `role` names. */
  constructor(index: number, role: string = "matrix") {
    super(
      `Cannot factor the ${role}: pivot ${index} is not positive, so it is not positive definite, ` +
        `check its first ${index + 1} rows and columns`,
    );
    this.index = index;
  }
}

/** An iteration for eigenvalues or singular values that reached its limit. */
export class ConvergenceError extends Error {
  /** The class's name. */
  override readonly name = "ConvergenceError";
  /** The iteration that failed. */
  readonly method: string;

  /** The error for this iteration. */
  constructor(method: string) {
    super(`Cannot converge the ${method}: it reached its limit, check the scale of the entries`);
    this.method = method;
  }
}
