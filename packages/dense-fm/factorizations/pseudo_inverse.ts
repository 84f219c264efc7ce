import type { RunControls } from "@fermikit/blacs-grid";
import { zeros } from "@fermikit/kernels";
import { copy } from "../elementwise/copy.ts";
import { columnNorms, norm } from "../elementwise/norms.ts";
import { scale, scaleColumns } from "../elementwise/scale.ts";
import { evenSteps, panelWidth } from "../exchange/_panels.ts";
import { checkFinite } from "../matrix/_checks.ts";
import { isSerial, lines } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { summa } from "../products/_summa.ts";
import { orthogonalizeColumns } from "./_jacobi.ts";

/** Options of {@link pseudoInverseInPlace}. */
export interface PseudoInverseOptions extends RunControls {
  /**
   * Singular values up to this count as zero. So do, in any case, those lost in rounding: up to
   * the largest one times 2⁻⁵² times the longer side, and in single precision 2⁻²³ times the
   * Frobenius norm.
   */
  readonly threshold?: number;
}

/** The Moore-Penrose inverse and what it was made from. */
export interface PseudoInverse {
  /** V Σ⁺ U† for A = U Σ V†, as a new matrix. */
  readonly inverse: DenseMatrix;
  /** All singular values, falling, on all ranks. */
  readonly singularValues: Float64Array;
  /** How many of them were inverted. */
  readonly rank: number;
}

/**
 * Inverts a matrix of any shape and rank through its singular values. A is destroyed.
 *
 * @example
 * ```ts
 * import { DenseMatrix, pseudoInverseInPlace } from "@fermikit/dense-fm";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const A = DenseMatrix.from([[1, 1], [1, 1]]);
 * const { inverse, rank } = pseudoInverseInPlace(A, { threshold: 1e-10 });
 * assertEquals(rank, 1);
 * assertAlmostEquals(inverse.get(0, 1).re, 0.25);
 * ```
 */
export function pseudoInverseInPlace(
  A: DenseMatrix,
  options: PseudoInverseOptions = {},
): PseudoInverse {
  if (!((options.threshold ?? 0) >= 0)) {
    throw new RangeError(`Cannot use the threshold ${options.threshold}: give a number from 0 up`);
  }
  checkFinite("invert by singular values", A);
  if (A.precision === "single") {
    // Rounding the entries moves a singular value by at most 2⁻²⁴ times the Frobenius norm.
    options = { ...options, threshold: Math.max(options.threshold ?? 0, 2 ** -23 * norm(A)) };
  }
  const inverse = A.like({ rows: A.columns, columns: A.rows });
  const spectrum = inDouble(A, (A) =>
    inDouble(inverse, (X) => {
      if (A.rows >= A.columns) return invertTall(A, X, options);
      copy(A, X, { operation: "adjoint" });
      const spectrum = invertTall(X, A, options);
      copy(A, X, { operation: "adjoint" });
      return spectrum;
    }));
  return { inverse, ...spectrum };
}

/** X ← W⁺. On the way, W becomes U Σ and the first columns of X hold V. */
function invertTall(
  W: DenseMatrix,
  X: DenseMatrix,
  options: PseudoInverseOptions,
): Omit<PseudoInverse, "inverse"> {
  const V = lines(X, "columns", 0, X.rows), size = norm(W);
  const unit = size < 2 ** -1000 ? 2 ** -1000 : 2 ** Math.floor(Math.log2(size));
  scale(W, 1 / unit);
  if (isSerial(W) && W.kernels.lapack && W.columns > 0) {
    const values = new Float64Array(W.columns), Vh = zeros(V.rows, V.rows, V.scalar);
    W.kernels.lapack.svd(W.clone().local, values, W.local, Vh);
    W.kernels.copy("adjoint", Vh, V.local);
    scaleColumns(W, values);
  } else orthogonalizeColumns(W, V.fill(0, { diagonal: 1 }), options);

  const sigma = columnNorms(W),
    singularValues = sigma.map((value) => value * unit).sort().reverse();
  const cutoff = Math.max(
    options.threshold ?? 0,
    W.rows * Number.EPSILON * (singularValues[0] ?? 0),
  );
  scaleColumns(V, sigma.map((value) => value * unit > cutoff ? 1 / value ** 2 : 0));
  for (const { start, end } of evenSteps(X.rows, panelWidth(W, X))) {
    const rows = lines(V, "rows", start, end).clone();
    summa(rows, W, lines(X, "rows", start, end), { right: "adjoint", alpha: 1 / unit, beta: 0 });
  }
  return { singularValues, rank: singularValues.filter((value) => value > cutoff).length };
}
