import { type Kernels, subview, type View, zeros } from "@fermikit/kernels";

/** min ‖A x − b‖ for a tall real A of full rank, by Householder QR. */
export class LeastSquares {
  readonly #kernels: Kernels;
  readonly #A: View;
  readonly #T: View;

  /** Overwrites A. */
  constructor(kernels: Kernels, A: View) {
    const tau = new Float64Array(A.columns);
    this.#kernels = kernels;
    this.#A = A;
    this.#T = zeros(A.columns, A.columns);
    kernels.geqrf(A, tau);
    kernels.larft(A, tau, this.#T);
  }

  /** Overwrites B, and returns the part of it that A cannot fit, in an orthonormal basis. */
  residuals(B: View): View {
    const { rows, columns } = this.#A;
    this.#kernels.larfb("left", "adjoint", this.#A, this.#T, B);
    return subview(B, columns, 0, rows - columns, B.columns);
  }

  /** Overwrites B, and returns the solutions for its columns. */
  solve(B: View): View {
    const n = this.#A.columns;
    this.residuals(B);
    const X = subview(B, 0, 0, n, B.columns);
    this.#kernels.trsm("left", "upper", "none", "general", 1, subview(this.#A, 0, 0, n, n), X);
    return X;
  }
}
