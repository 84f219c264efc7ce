import type { PurificationStep } from "@fermikit/density-matrix/purify";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { checkRealMatrix } from "../_check_densities.ts";
import type { ProjectionOptions } from "./dense.ts";

/** Options of {@linkcode projectSparse}. None is needed. */
export interface SparseProjectionOptions extends ProjectionOptions {
  /** The sine of the largest angle between the exact and the computed occupied space. Default 1e-9. */
  readonly subspaceError?: number;
  /** How far occupations may be from 0 and 1. Default: a hundredth of `subspaceError`. */
  readonly eigenvalueError?: number;
  /** The error in truncating each of P, R, P R and Rᵀ P R. Default: a tenth of `subspaceError`. */
  readonly truncationThreshold?: number;
  /** The norm of all truncation errors. Default `"mixed"`, a cheap bound on the spectral norm. */
  readonly truncationNorm?: "frobenius" | "mixed" | "spectral";
  /** A Z with Zᵀ S Z = I, in the order of the new basis. It is checked, and refined if it must be. */
  readonly inverseFactor?: CsrMatrix;
  /** The new functions in the order in which they are cut into blocks. Default: found from S. */
  readonly permutation?: ArrayLike<number>;
  /** A guess at a lower bound of the gap in the natural occupations. A wrong one only costs time. */
  readonly gapBound?: number;
  /** The most matrix squarings for each spin. Default 1000. */
  readonly maxMultiplications?: number;
  /** Diagonalize instead of purifying. Default: only at a temperature, which needs it. */
  readonly diagonalize?: boolean;
  /** Diagonalize if purification fails and the basis is small enough. Default `false`. */
  readonly diagonalizeOnFailure?: boolean;
  /** Otherwise, return the last iterate of a failed purification with a note. Default `false`. */
  readonly ignoreFailure?: boolean;
  /** Lift degeneracies by a small random diagonal while bounding the spectrum. Default `false`. */
  readonly randomPerturbation?: boolean;
  /** Called after each step of the purification of each spin. Pass it on all ranks or on none. */
  readonly onStep?: (step: PurificationStep, spin: number) => void;
}

/** The limits on errors, with their defaults. */
export type ErrorLimits = Required<
  Pick<SparseProjectionOptions, "subspaceError" | "eigenvalueError" | "truncationThreshold">
>;

/** Rounding alone leaves about this. */
const LEAST_ERROR = 1e-13;

/** Refuses options that make no sense for a new basis of this size. */
export function checkedLimits(options: SparseProjectionOptions, size: number): ErrorLimits {
  const { subspaceError = 1e-9, gapBound = 1, maxMultiplications = 1, kT = 0 } = options;
  const {
    eigenvalueError = Math.max(subspaceError / 100, LEAST_ERROR),
    truncationThreshold = subspaceError / 10,
  } = options;
  const demand = (name: string, value: unknown, holds: boolean, remedy: string) => {
    if (!holds) throw new RangeError(`Cannot use ${name} = ${value}: ${remedy}`);
  };
  for (const [name, error] of Object.entries({ subspaceError, eigenvalueError })) {
    demand(name, error, error >= LEAST_ERROR && error <= 0.01, `give from ${LEAST_ERROR} to 0.01`);
  }
  demand(
    "truncationThreshold",
    truncationThreshold,
    truncationThreshold >= 0 && truncationThreshold < 1,
    "give from 0 to below 1",
  );
  demand("gapBound", gapBound, gapBound > 0, "give a positive number");
  demand(
    "maxMultiplications",
    maxMultiplications,
    Number.isInteger(maxMultiplications) && maxMultiplications > 0,
    "give a whole number of 1 or more",
  );
  demand(
    "kT",
    kT,
    !(kT > 0) || options.diagonalize !== false,
    "purification has no temperature, diagonalize instead",
  );
  if (options.inverseFactor) {
    checkRealMatrix(options.inverseFactor, "the inverse factor", [size, size]);
  }
  return { subspaceError, eigenvalueError, truncationThreshold };
}
