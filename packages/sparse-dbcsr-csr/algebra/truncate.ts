import { checkChoice } from "@fermikit/kernels/internal";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { blockNorms } from "../storage/norms.ts";
import { blockRowsOf, selectBlocks } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";
import { largest, matrixOfNorms, norm, spectralNorm } from "./norm.ts";

/** How the error of a truncation is measured. */
export interface TruncateOptions {
  /**
   * `"mixed"`, the default, keeps a strict bound on the mixed norm, and so on the spectral norm,
   * that does not grow with the size of the system. `"spectral"` drops more, at the price of
   * several Lanczos runs.
   */
  readonly norm?: "frobenius" | "mixed" | "spectral";
}

/** A matrix without its smallest blocks. */
export interface Truncation {
  /** What is left. */
  readonly matrix: BlockMatrix;
  /** The norm of what was dropped, or a bound on it; at most the error asked for. */
  readonly error: number;
  /** The blocks that were dropped are those with a Frobenius norm up to this. */
  readonly threshold: number;
}

/** The matrix without the blocks whose Frobenius norm is at most a threshold. */
export function filterBlocks(A: BlockMatrix, threshold: number): BlockMatrix {
  checkThreshold("filter", threshold);
  A = plain(A);
  const norms = blockNorms(A.storage);
  return keep(A, (b) => !(norms[b] <= threshold));
}

/**
 * Drops the smallest blocks, as many as keeps the norm of the change within `error`.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, truncate } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const blocks = [1, 1e-4, 1e-9].map((value, column) => ({ row: 0, column, values: [value] }));
 * const A = BlockMatrix.fromBlocks(new BlockLayout([1, 1, 1]), blocks);
 * assertEquals(truncate(A, 1e-6).matrix.blockCount, 2);
 * ```
 */
export function truncate(A: BlockMatrix, error: number, options: TruncateOptions = {}): Truncation {
  const { norm: kind = "mixed" } = options;
  checkThreshold("truncate", error);
  checkChoice("a norm", kind, ["frobenius", "mixed", "spectral"]);
  A = plain(A);
  const N = matrixOfNorms(A), norms = N.storage.values;
  const blocks = A.layout.grid.communicator.allReduceNumber(A.blockCount, "sum");
  const small = keep(N, (b) => norms[b] <= error);
  const bound = kind === "frobenius" ? frobeniusBelow(small) : mixedBoundBelow(small);
  // Even all blocks and their mirror images together stay within the error at this threshold.
  const safe = error / (2 * blocks + 1);
  let best = search(bound, error, { threshold: safe, error: bound(safe) }, error, 14);
  if (kind === "spectral") {
    // A block's Frobenius norm is at most √rows times its spectral norm.
    const limit = error * Math.sqrt(A.layout.rows.sizes.reduce((a, b) => Math.max(a, b), 1));
    const dropped = (threshold: number): number =>
      spectralNorm(keep(A, (b) => norms[b] <= threshold)).ceiling;
    best = search(dropped, error, best, limit, 6);
  }
  return { ...best, matrix: keep(A, (b) => !(norms[b] <= best.threshold)) };
}

/** Refuses a threshold that is negative or not finite. */
export function checkThreshold(action: string, threshold: number): void {
  if (!(threshold >= 0 && threshold < Infinity)) {
    throw new RangeError(`Cannot ${action} to ${threshold}: give a finite number from 0`);
  }
}

function keep(A: BlockMatrix, test: (b: number) => boolean): BlockMatrix {
  return new BlockMatrix(A, selectBlocks(A.storage, test));
}

type Cut = Omit<Truncation, "matrix">;

/** The highest threshold up to `limit` that is allowed, by bisecting its logarithm. */
function search(
  errorAt: (threshold: number) => number,
  allowed: number,
  best: Cut,
  limit: number,
  steps: number,
): Cut {
  for (let step = 0, threshold = limit; step < steps && best.threshold < limit; step++) {
    const error = errorAt(threshold);
    if (error <= allowed) best = { threshold, error };
    else limit = threshold;
    threshold = Math.sqrt(best.threshold) * Math.sqrt(limit);
  }
  return best;
}

function frobeniusBelow(N: BlockMatrix): (threshold: number) => number {
  const norms = N.storage.values, values = norms.slice();
  return (threshold) => {
    for (let b = 0; b < norms.length; b++) values[b] = norms[b] <= threshold ? norms[b] : 0;
    return norm(new BlockMatrix(N, { ...N.storage, values }));
  };
}

/** ‖N‖₂ ≤ √(‖N‖₁ ‖N‖∞), which is tight when all rows lose about as much. */
function mixedBoundBelow(N: BlockMatrix): (threshold: number) => number {
  const { values: norms, blockColumns } = N.storage, blockRows = blockRowsOf(N.storage);
  const general = N.symmetry === "general", shift = general ? N.rows : 0;
  const sums = new Float64Array(shift + N.columns);
  return (threshold) => {
    sums.fill(0);
    for (let b = 0; b < norms.length; b++) {
      if (norms[b] > threshold) continue;
      sums[blockRows[b]] += norms[b];
      if (general || blockRows[b] !== blockColumns[b]) sums[shift + blockColumns[b]] += norms[b];
    }
    N.layout.grid.communicator.allReduce(sums, "sum");
    return Math.sqrt(largest(sums.subarray(0, N.rows))) * Math.sqrt(largest(sums.subarray(shift)));
  };
}
