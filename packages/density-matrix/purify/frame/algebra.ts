import type { RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import {
  type BlockMatrix,
  multiply,
  type MultiplyOptions,
  truncate,
} from "@fermikit/sparse-dbcsr-csr";

/**
 * The norm in which truncation errors are measured. `"mixed"` is the spectral norm of the matrix of
 * the blocks' Frobenius norms: a bound on `"spectral"` that is cheap and, unlike `"frobenius"`,
 * does not grow with the system.
 */
export type TruncationNorm = "frobenius" | "mixed" | "spectral";

/** How block matrices are multiplied and truncated. */
export interface AlgebraOptions extends RunControls {
  /** The kernels. */
  readonly backend?: BackendChoice;
  /** Default `"mixed"`. */
  readonly truncationNorm?: TruncationNorm;
}

/** What a product takes besides its factors. */
export interface ProductOptions
  extends Pick<MultiplyOptions, "alpha" | "symmetry" | "left" | "right" | "keepPatternOf"> {
  /** The norm of the error that is allowed. */
  readonly error: number;
}

/** Sparse algebra in which callers state an error, never a threshold. */
export class TruncatedAlgebra {
  /** Uses these settings in every operation. */
  constructor(readonly options: AlgebraOptions) {}

  /** A·B without the blocks that the error lets go. */
  product(A: BlockMatrix, B: BlockMatrix, options: ProductOptions): BlockMatrix {
    const error = options.error / 2;
    return this.truncate(this.screenedProduct(A, B, { ...options, error }), error);
  }

  /** A·B for a caller that truncates later. */
  screenedProduct(A: BlockMatrix, B: BlockMatrix, options: ProductOptions): BlockMatrix {
    const { error, ...form } = options;
    const { backend, signal, truncationNorm } = this.options;
    const { grid, rows } = A.layout;
    const blocks = grid.communicator.allReduceNumber(A.blockCount + B.blockCount, "sum");
    // Only the blocks at the rim of the pattern, a quarter at most, are wrong by as much as the
    // threshold. Their errors are unrelated, so those that share a norm add in squares.
    const sharing = truncationNorm === "frobenius" ? blocks : blocks / (4 * rows.sizes.length);
    const threshold = error / Math.sqrt(Math.max(sharing, 1));
    return multiply(A, B, { ...form, threshold, backend, signal });
  }

  /** A without the blocks that the error lets go. */
  truncate(A: BlockMatrix, error: number): BlockMatrix {
    return truncate(A, error, { norm: this.options.truncationNorm }).matrix;
  }
}
