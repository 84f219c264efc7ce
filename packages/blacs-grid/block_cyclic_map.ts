import { checkInteger } from "./_checks.ts";

/** How indices are dealt to ranks. */
export interface BlockCyclicOptions {
  /** Consecutive indices that go to one rank. */
  readonly blockSize: number;
  /** The number of ranks along this dimension. */
  readonly ranks: number;
  /** The rank that gets the first block. Default 0. */
  readonly firstRank?: number;
}

/**
 * Deals the indices of one dimension to ranks in turn, a block at a time.
 *
 * @example
 * ```ts
 * import { BlockCyclicMap } from "@fermikit/blacs-grid";
 * import { assertEquals } from "@std/assert";
 *
 * const map = new BlockCyclicMap(7, { blockSize: 2, ranks: 2 });
 * assertEquals([...map.globalIndices(1)], [2, 3, 6]);
 * ```
 */
export class BlockCyclicMap {
  /** The number of indices. */
  readonly size: number;
  /** Consecutive indices that go to one rank. */
  readonly blockSize: number;
  /** The number of ranks. */
  readonly ranks: number;
  /** The owner of index 0. */
  readonly firstRank: number;

  /** Maps the indices 0 to `size` − 1. */
  constructor(size: number, options: BlockCyclicOptions) {
    this.size = size;
    this.blockSize = options.blockSize;
    this.ranks = options.ranks;
    this.firstRank = options.firstRank ?? 0;
    checkInteger("the size", size, 0);
    checkInteger("the block size", this.blockSize, 1);
    checkInteger("the number of ranks", this.ranks, 1);
    checkInteger("the first rank", this.firstRank, 0, this.ranks - 1);
  }

  /** The rank that holds a global index. */
  owner(global: number): number {
    return (Math.floor(global / this.blockSize) + this.firstRank) % this.ranks;
  }

  /** The place of a global index among its owner's. */
  toLocal(global: number): number {
    const { blockSize, ranks } = this;
    return Math.floor(global / (blockSize * ranks)) * blockSize + global % blockSize;
  }

  /** The global index at a rank's local place. */
  toGlobal(local: number, rank: number): number {
    const { blockSize, ranks } = this;
    const block = Math.floor(local / blockSize) * ranks + this.#turn(rank);
    return block * blockSize + local % blockSize;
  }

  /** How many of a rank's indices lie below `global`. */
  countBefore(global: number, rank: number): number {
    const { blockSize, ranks } = this, cycle = blockSize * ranks;
    const inLastCycle = global % cycle - this.#turn(rank) * blockSize;
    return Math.floor(global / cycle) * blockSize + Math.min(Math.max(inLastCycle, 0), blockSize);
  }

  /** How many indices a rank holds. */
  localSize(rank: number): number {
    return this.countBefore(this.size, rank);
  }

  /** A rank's indices, rising. */
  globalIndices(rank: number): Int32Array {
    return new Int32Array(this.localSize(rank)).map((_, local) => this.toGlobal(local, rank));
  }

  #turn(rank: number): number {
    return (rank - this.firstRank + this.ranks) % this.ranks;
  }
}
