import { serialCommunicator } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { Pencil, type PencilMatrices, PivotError } from "@fermikit/selinv";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { RowShare } from "../spectrum/_row_share.ts";
import { surveyOverlap } from "../spectrum/survey.ts";
import type { PexsiMatrix } from "../types.ts";
import {
  harmlessCondition,
  indefiniteOverlapError,
  judgeOverlapCondition,
  RESOLVED_CONDITION,
} from "./overlap_verdict.ts";
import { isDistributed, localPart } from "./system.ts";

/** Eigenvalues of the scaled overlap below minus this are not put down to rounding. */
const CLEARLY_NEGATIVE = 1e-9;

/** The pencil (S, diagonal of S), whose levels are the eigenvalues of the scaled overlap. */
export function scaledOverlap(overlap: PexsiMatrix, diagonal: Float64Array): PencilMatrices {
  // On the pattern of S, which a pencil loads faster than any other.
  const { rows, rowStarts, columnIndices } = localPart(overlap);
  const first = isDistributed(overlap) ? overlap.rowOffsets[overlap.communicator.rank] : 0;
  const values = largeArray(Float64Array, columnIndices.length);
  for (let i = 0; i < rows; i++) {
    values[columnIndices.indexOf(first + i, rowStarts[i])] = diagonal[first + i];
  }
  const local = { ...localPart(overlap), scalar: "real", values } as const;
  return { hamiltonian: overlap, overlap: isDistributed(overlap) ? { ...overlap, local } : local };
}

/**
 * A bound on the norm of the inverse of the scaled overlap, which stands for its condition number:
 * `harmless` after one factorization if that holds, and else right within a factor of four.
 * It is ∞ beyond what counts resolve.
 */
export function overlapCondition(pencil: Pencil, harmless: number): number {
  const isAbove = (bound: number) => {
    try {
      const { count, onLevel } = pencil.inertia(bound);
      return count === 0 && !onLevel;
    } catch (error) {
      if (error instanceof PivotError) return false;
      throw error;
    }
  };
  if (isAbove(1 / harmless)) return harmless;
  let [tooLow, enough] = [harmless, RESOLVED_CONDITION];
  while (enough > 4 * tooLow) {
    const trial = Math.sqrt(tooLow * enough);
    if (isAbove(1 / trial)) enough = trial;
    else tooLow = trial;
  }
  if (enough < RESOLVED_CONDITION || isAbove(1 / enough)) return Math.sqrt(tooLow * enough);
  const { count } = pencil.inertia(-CLEARLY_NEGATIVE);
  if (count > 0) throw indefiniteOverlapError(`it has ${count} negative eigenvalue(s)`);
  return Infinity;
}

/**
 * Refuses an overlap that is not positive definite, or too ill-conditioned for the tolerance, and
 * returns warnings. It costs one sparse factorization on this rank.
 */
export function checkOverlap(
  overlap: CsrMatrix,
  options: { readonly tolerance: number; readonly backend?: BackendChoice },
): string[] {
  const { tolerance, backend } = options;
  const { diagonal, floor } = surveyOverlap(new RowShare(overlap, serialCommunicator()));
  const harmless = harmlessCondition(tolerance);
  if (floor * harmless >= 1) return [];
  const pencil = new Pencil(scaledOverlap(overlap, diagonal), { backend });
  return judgeOverlapCondition(overlapCondition(pencil, harmless), tolerance);
}
