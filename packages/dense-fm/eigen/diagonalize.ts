import type { RunControls } from "@fermikit/blacs-grid";
import { type Lapack, LapackError } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { ConvergenceError } from "../errors.ts";
import { panelWidth } from "../exchange/_panels.ts";
import { backwardSteps, loadReflectors, reflect } from "../factorizations/_reflectors.ts";
import { factorCholesky } from "../factorizations/_right_looking.ts";
import { checkedCholesky } from "../factorizations/cholesky.ts";
import * as checks from "../matrix/_checks.ts";
import { copyLocal, localColumn } from "../matrix/_entries.ts";
import { type PlacedOptions, PLACEMENT } from "../matrix/_layout.ts";
import { isSerial, lines } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import { keepTriangle } from "../matrix/_triangle.ts";
import { DenseMatrix } from "../matrix/dense_matrix.ts";
import { sweep } from "../products/_sweep.ts";
import { solveTridiagonal } from "./_divide_and_conquer.ts";
import { reserveForMerges } from "./_merge.ts";
import { toStandardForm } from "./_standard_form.ts";
import { tridiagonalize } from "./_tridiagonalize.ts";

/** Options of {@link diagonalizeInPlace} and {@link eigenvaluesInPlace}. */
export interface EigenOptions extends RunControls {
  /** S of the generalized problem, read in its lower triangle and replaced by L with S = L L†. */
  readonly overlap?: DenseMatrix;
}

/** The solutions of H c = ε S c. */
export interface Eigenpairs {
  /** The rising ε, on all ranks. */
  readonly values: Float64Array;
  /** The c as columns, with c† S c = 1. This is the matrix that held H. */
  readonly vectors: DenseMatrix;
}

/**
 * Replaces a symmetric or Hermitian H, of which the lower triangle is read, by its eigenvectors.
 *
 * @throws {NotPositiveDefiniteError} When the overlap is not positive definite, and only then.
 *
 * @example Two orbitals that overlap
 * ```ts
 * import { DenseMatrix, diagonalizeInPlace } from "@fermikit/dense-fm";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const H = DenseMatrix.from([[0, -1], [-1, 0]]);
 * const overlap = DenseMatrix.from([[1, 0.25], [0.25, 1]]);
 * const { values } = diagonalizeInPlace(H, { overlap });
 * assertAlmostEquals(values[0], -0.8);
 * ```
 */
export function diagonalizeInPlace(H: DenseMatrix, options: EigenOptions = {}): Eigenpairs {
  return { values: solve(H, true, options), vectors: H };
}

/** The rising eigenvalues alone, for less than half the work. H is destroyed. */
export function eigenvaluesInPlace(H: DenseMatrix, options: EigenOptions = {}): Float64Array {
  return solve(H, false, options);
}

function solve(H: DenseMatrix, vectors: boolean, options: EigenOptions): Float64Array {
  const { overlap } = options, action = "diagonalize";
  checks.checkSquare(action, H);
  checks.checkFinite(action, H, "lower");
  if (overlap) {
    checks.checkCompatible(action, H, overlap);
    checks.checkSameSize(action, H, overlap);
    checks.checkApart(action, H, overlap);
    checks.checkFinite(action, overlap, "lower");
  }
  options.signal?.throwIfAborted();
  if (H.rows === 0) return new Float64Array(0);
  return inDouble(H, (H) => {
    const lapack = isSerial(H) ? H.kernels.lapack : undefined;
    const run = (S?: DenseMatrix) => {
      const values = lapack ? withLapack(lapack, H, S, vectors) : onGrid(H, S, vectors, options);
      if (S) keepTriangle(S, "lower");
      return values;
    };
    return overlap ? inDouble(overlap, run) : run();
  });
}

function withLapack(
  lapack: Lapack,
  H: DenseMatrix,
  S: DenseMatrix | undefined,
  vectors: boolean,
): Float64Array {
  const values = new Float64Array(H.rows);
  try {
    if (!S) lapack.eigh("lower", H.local, values, vectors);
    else {
      checkedCholesky(
        S,
        "overlap",
        () => lapack.generalizedEigh("lower", H.local, S.local, values, vectors),
      );
    }
  } catch (error) {
    throw error instanceof LapackError ? new ConvergenceError(`routine ${error.routine}`) : error;
  }
  return values;
}

function onGrid(
  H: DenseMatrix,
  S: DenseMatrix | undefined,
  vectors: boolean,
  controls: RunControls,
): Float64Array {
  const Z = vectors ? H.like() : undefined, width = panelWidth(H);
  if (Z) reserveForMerges(Z, width);
  if (S) {
    checkedCholesky(S, "overlap", () => factorCholesky(S, controls));
    toStandardForm(H, S);
  }
  const T = tridiagonalize(H, controls);
  if (!Z) {
    solveTridiagonal(T, undefined, controls);
    return T.diagonal;
  }
  withRealColumns(Z, (Z) => solveTridiagonal(T, { Z, width }, controls));
  const reflectors = lines(H, "rows", 1);
  for (const step of backwardSteps(reflectors.rows, width)) {
    const rows = lines(Z, "rows", step.start + 1);
    reflect(loadReflectors(reflectors, T.tau, step, rows), rows, "none");
    checkpoint(controls, "back-transformation", reflectors.rows - step.start, reflectors.rows);
  }
  if (S) sweep("trsm", S, Z, { operation: "adjoint" });
  copyLocal(Z, H);
  return T.diagonal;
}

/** Lets `write` fill a new Z with real numbers, which lie in the first half of a complex column. */
function withRealColumns(Z: DenseMatrix, write: (real: DenseMatrix) => void): void {
  if (Z.scalar === "real") return write(Z);
  const { rowMap, columnMap, data, grid } = Z;
  const storage = { data, offset: 0, stride: 2 * Z.stride };
  const options: PlacedOptions = {
    grid,
    backend: Z.kernels.name,
    [PLACEMENT]: { rowMap, columnMap, storage },
  };
  write(new DenseMatrix(Z.rows, Z.columns, options));
  for (let j = 0; j < columnMap.localSize; j++) {
    const column = localColumn(Z, j);
    for (let i = rowMap.localSize - 1; i >= 0; i--) {
      column[2 * i] = column[i];
      column[2 * i + 1] = 0;
    }
  }
}
