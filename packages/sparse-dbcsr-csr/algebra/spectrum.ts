import { scalarWidth } from "@fermikit/kernels";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { hasSymmetry } from "../matrix/form.ts";
import { checkSameBlocks } from "../matrix/layout.ts";
import { euclideanNorm } from "../storage/norms.ts";
import { plain } from "../transform/convert.ts";
import { lanczos } from "./_lanczos.ts";
import { absoluteSums } from "./norm.ts";
import { applyMatrix, diagonal } from "./vectors.ts";

/** An interval that holds every eigenvalue. */
export interface SpectrumBounds {
  /** At most the lowest eigenvalue. */
  readonly lower: number;
  /** At least the highest eigenvalue. */
  readonly upper: number;
}

/** Gershgorin's bounds on the real parts of the eigenvalues. */
export function gershgorinBounds(A: BlockMatrix): SpectrumBounds {
  const centers = diagonal(A), sums = absoluteSums(plain(A)).rows, width = scalarWidth(A.scalar);
  let lower = Infinity, upper = -Infinity;
  sums.forEach((sum, r) => {
    const center = centers[width * r];
    const radius = sum - Math.hypot(center, width === 2 ? centers[2 * r + 1] : 0);
    lower = Math.min(lower, center - radius);
    upper = Math.max(upper, center + radius);
  });
  return { lower, upper };
}

/** When the search for extreme eigenvalues stops. */
export interface ExtremeEigenvaluesOptions {
  /** The residual to reach, relative to the larger magnitude of the two; 1e-3 by default. */
  readonly tolerance?: number;
  /** The steps after which the estimates are returned as they are; 300 by default. */
  readonly maxIterations?: number;
}

/** Estimates of the ends of a spectrum, from inside. */
export interface ExtremeEigenvalues {
  /** At least the lowest eigenvalue. */
  readonly lowest: number;
  /** At most the highest eigenvalue. */
  readonly highest: number;
  /** Each of the two is within this distance of an eigenvalue. */
  readonly residual: number;
}

/** The extreme eigenvalues of a Hermitian matrix, which may be stored as general, by Lanczos. */
export function extremeEigenvalues(
  A: BlockMatrix,
  options: ExtremeEigenvaluesOptions = {},
): ExtremeEigenvalues {
  const { tolerance = 1e-3, maxIterations = 300 } = options, matrix = plain(A);
  checkSameBlocks("find eigenvalues", A.layout.rows, A.layout.columns);
  if (A.symmetry !== "general" && !hasSymmetry(A, "hermitian")) {
    throw new RangeError(`Cannot find eigenvalues of a ${A.symmetry} matrix: give a Hermitian one`);
  }
  if (!(tolerance >= 0 && Number.isInteger(maxIterations))) {
    throw new RangeError(
      `Cannot iterate ${maxIterations} times to ${tolerance}: give a count and a tolerance from 0`,
    );
  }
  if (A.symmetry === "general") checkHermitian(matrix);
  const [low, high] = lanczos(
    (x) => applyMatrix(matrix, x, false),
    A.rows * scalarWidth(A.scalar),
    (low, high) =>
      Math.max(low.residual, high.residual) <= tolerance * Math.max(-low.value, high.value),
    maxIterations,
  );
  const residual = Math.max(low.residual, high.residual);
  return { lowest: low.value, highest: high.value, residual };
}

/** Compares A x with A† x for one irregular x. Lanczos gives nonsense where they differ. */
function checkHermitian(A: BlockMatrix): void {
  const x = new Float64Array(A.rows * scalarWidth(A.scalar)).map((_, k) => Math.cos(k * k));
  const image = applyMatrix(A, x, false);
  const defect = applyMatrix(A, x, true).map((y, k) => y - image[k]);
  if (euclideanNorm(defect) > 1e-5 * euclideanNorm(image)) {
    throw new RangeError(
      "Cannot find eigenvalues: the matrix is not Hermitian, symmetrize() gives its Hermitian part",
    );
  }
}
