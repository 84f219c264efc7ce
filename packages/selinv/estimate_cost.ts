import type { Scalar } from "@fermikit/kernels";
import type { Analysis } from "./analysis/mod.ts";
import { assignSubtrees, SHARED } from "./layout/_subtrees.ts";
import { leanPostorder } from "./layout/_workspace.ts";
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
  const { parents, columnStarts, rowStarts } = analysis;
  const owners = assignSubtrees(analysis, ranks), { peaks } = leanPostorder(analysis);
  // By rank, and last for the shared fronts: the entries of the factor and of the workspace.
  const factors = new Float64Array(ranks + 1), fronts = factors.slice(), mail = factors.slice();
  let panel = 0;
  owners.forEach((owner, s) => {
    const width = columnStarts[s + 1] - columnStarts[s], below = rowStarts[s + 1] - rowStarts[s];
    const tile = Math.min(width, DEFAULT_BLOCK_SIZE), holder = owner === SHARED ? ranks : owner;
    factors[holder] += width * ((complex ? width : (width + tile) / 2) + (complex ? 2 : 1) * below);
    fronts[holder] = Math.max(fronts[holder], peaks[s]);
    if (parents[s] >= 0 && owners[parents[s]] !== owner) {
      mail[holder] += below ** 2 / (complex ? 1 : 2);
    }
    panel = Math.max(panel, tile * (width + below));
  });
  const fullest = (sizes: Float64Array) =>
    sizes.subarray(0, ranks).reduce((a, b) => Math.max(a, b));
  const factorBytes = 16 * Math.ceil(fullest(factors) + factors[ranks] / ranks);
  const workspace = Math.max(fullest(fronts), fronts[ranks] / ranks) + fullest(mail) + 5 * panel;
  const workspaceBytes = 16 * Math.ceil(workspace);
  // Inverting costs twice as much as factoring, complex numbers four times, and LDU twice.
  return {
    poleFlops: (complex ? 24 : 12) * analysis.flops,
    inertiaFlops: (complex ? 4 : 1) * analysis.flops,
    factorBytes,
    workspaceBytes,
    bytes: factorBytes + workspaceBytes,
  };
}
