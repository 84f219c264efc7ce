import { type BlockMatrix, type CsrMatrix, norm } from "@fermikit/sparse-dbcsr-csr";
import type { TruncatedAlgebra } from "./algebra.ts";
import { InverseFactor } from "./inverse_factor.ts";
import type { Tiling } from "./tiling.ts";

/** What a frame takes besides its tiling. */
export interface FrameOptions {
  /** How to multiply. */
  readonly algebra: TruncatedAlgebra;
  /** S. Default: the identity. */
  readonly overlap?: CsrMatrix;
  /** The accuracy of the final result, against which the conditioning of S is judged. */
  readonly tolerance: number;
  /** A Z with Z†SZ = I to start from. */
  readonly inverseFactor?: CsrMatrix;
}

/** An orthonormal basis, and the way there and back. */
export class Frame {
  /** How to multiply. */
  readonly algebra: TruncatedAlgebra;
  /** S in the basis of the tiling, unless it is the identity. */
  readonly overlap?: BlockMatrix;
  readonly #factor?: InverseFactor;

  /** Collective. The inverse factor is computed when it is first needed. */
  constructor(readonly tiling: Tiling, options: FrameOptions) {
    const { algebra, overlap, tolerance, inverseFactor } = options;
    this.algebra = algebra;
    if (!overlap) return;
    this.overlap = tiling.operator(overlap);
    const start = inverseFactor && tiling.vectors(inverseFactor);
    this.#factor = new InverseFactor(this.overlap, { algebra, tolerance, start });
  }

  /** Warnings about the overlap. */
  get notes(): readonly string[] {
    return this.#factor?.notes ?? [];
  }

  /** Z†AZ for a Hermitian A, with an error of `accuracy` times its own norm. */
  operator(A: BlockMatrix, accuracy: number): BlockMatrix {
    // With normalized functions, no entry of A exceeds ‖Z†AZ‖.
    const error = accuracy * norm(A, "max") / 3;
    if (!this.#factor) return this.algebra.truncate(A, error);
    this.#factor.refine(accuracy / 2);
    const { matrix: Z, norm: size } = this.#factor;
    const AZ = this.algebra.screenedProduct(A, Z, { error: error / (2 * size) });
    return this.algebra.product(Z, AZ, { left: "adjoint", symmetry: "hermitian", error });
  }

  /** ZXZ† for a Hermitian X, with an error of `error` times ‖S⁻¹‖, on a pattern if given. */
  density(X: BlockMatrix, error: number, keepPatternOf?: BlockMatrix): BlockMatrix {
    if (!this.#factor) return X;
    const Z = this.#factor.matrix;
    const ZX = this.algebra.screenedProduct(Z, X, { error: error / 2 });
    return this.algebra.product(ZX, Z, {
      right: "adjoint",
      symmetry: "hermitian",
      error: error / 2,
      keepPatternOf,
    });
  }
}
