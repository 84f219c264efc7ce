import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import type { Scalar } from "@fermikit/kernels";
import type { Analysis } from "./analysis/mod.ts";
import { layOut } from "./layout/_fronts.ts";
import { DEFAULT_BLOCK_SIZE } from "./pencil/_setup.ts";

/** The pencil whose cost is wanted. */
export interface CostOptions {
  /** The scalar of H and S, which are taken to be Hermitian. Default: `"real"`. */
  readonly scalar?: Scalar;
  /** The ranks that share a factor. Default: 1. */
  readonly ranks?: number;
}

/** What a pencil needs, apart from its matrices and results. */
export interface Cost {
  /** Real operations of one factorization and selected inversion at a complex shift, on all ranks. */
  readonly poleFlops: number;
  /** Real operations of one inertia count, on all ranks. */
  readonly inertiaFlops: number;
  /** The factor at a complex shift, on the fullest rank. */
  readonly factorBytes: number;
  /** The dense working memory on the fullest rank. An inertia count needs only this. */
  readonly workspaceBytes: number;
  /** Their sum. */
  readonly bytes: number;
}

/** On larger grids, the ranks are alike enough to look at a few. */
const SAMPLED_RANKS = 4;

/**
 * The work and memory of a {@linkcode Pencil} with this analysis, found without allocating it.
 *
 * @example
 * ```ts
 * import { analyze, estimateCost } from "@fermikit/selinv";
 * import { csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assert } from "@std/assert";
 *
 * assert(estimateCost(analyze(csrIdentity(1000))).bytes < 1e6);
 * ```
 */
export function estimateCost(analysis: Analysis, options: CostOptions = {}): Cost {
  const { scalar = "real", ranks = 1 } = options, complex = scalar === "complex";
  if (!(Number.isInteger(ranks) && ranks >= 1)) {
    throw new RangeError(`Cannot estimate the cost on ${ranks} ranks: pass a positive integer`);
  }
  let rows = Math.floor(Math.sqrt(ranks));
  while (ranks % rows !== 0) rows--;
  const columns = ranks / rows;
  // A layout reads only the rank and size of its communicators.
  const place = (rank: number, size: number): Communicator =>
    Object.create(serialCommunicator(), { rank: { value: rank }, size: { value: size } });

  let factorBytes = 0, workspaceBytes = 0;
  for (let rank = 0; rank < Math.min(ranks, SAMPLED_RANKS); rank++) {
    const { upperSize, lowerSize, workspaceSize, panelSize } = layOut(analysis, {
      communicator: place(rank, ranks),
      rowCommunicator: place(rank % columns, columns),
      columnCommunicator: place(Math.floor(rank / columns), rows),
    }, DEFAULT_BLOCK_SIZE);
    factorBytes = Math.max(factorBytes, 16 * (upperSize + (complex ? lowerSize : 0)));
    workspaceBytes = Math.max(workspaceBytes, 16 * (workspaceSize + 4 * panelSize));
  }
  // Inverting costs twice as much as factoring, complex numbers four times, and LDU twice.
  return {
    poleFlops: (complex ? 24 : 12) * analysis.flops,
    inertiaFlops: (complex ? 4 : 1) * analysis.flops,
    factorBytes,
    workspaceBytes,
    bytes: factorBytes + workspaceBytes,
  };
}
