import { BlockCyclicMap } from "@fermikit/blacs-grid";

/** The rows or the columns, of a matrix or of a grid. */
export type Axis = "rows" | "columns";

/** A block-cyclic distribution, and the window on it that one rank of one view sees. */
export interface IndexMapFields {
  /** The axis of the grid over which the indices are dealt. */
  readonly axis: Axis;
  /** The number of indices in the window. */
  readonly size: number;
  /** Where the window starts in the stored matrix. */
  readonly offset: number;
  /** The number of indices of the stored matrix. */
  readonly extent: number;
  /** The number of consecutive indices that a rank gets at a time. */
  readonly blockSize: number;
  /** The number of ranks along the axis. */
  readonly ranks: number;
  /** The rank along the axis that holds the stored matrix's first block. */
  readonly firstRank: number;
  /** The rank along the axis whose local indices are meant. */
  readonly rank: number;
}

/** Where the rows, or the columns, of a matrix or view lie. Indices count from the view's corner. */
export class IndexMap implements IndexMapFields {
  /** The axis of the grid over which the indices are dealt. */
  readonly axis: Axis;
  /** The number of indices. */
  readonly size: number;
  /** Where the view starts in the stored matrix. */
  readonly offset: number;
  /** The number of indices of the stored matrix. */
  readonly extent: number;
  /** The number of consecutive indices that a rank gets at a time. */
  readonly blockSize: number;
  /** The number of ranks along the axis. */
  readonly ranks: number;
  /** The rank along the axis that holds the stored matrix's first block. */
  readonly firstRank: number;
  /** This rank's place along the axis. */
  readonly rank: number;
  /** The number of indices that this rank holds. */
  readonly localSize: number;
  readonly #cyclic: BlockCyclicMap;
  readonly #localOffset: number;
  #indices?: Int32Array;

  /** Matrices make their own maps. */
  constructor(fields: IndexMapFields) {
    this.axis = fields.axis;
    this.size = fields.size;
    this.offset = fields.offset;
    this.extent = fields.extent;
    this.blockSize = fields.blockSize;
    this.ranks = fields.ranks;
    this.firstRank = fields.firstRank;
    this.rank = fields.rank;
    this.#cyclic = new BlockCyclicMap(this.extent, fields);
    this.#localOffset = this.#cyclic.countBefore(this.offset, this.rank);
    this.localSize = this.countBefore(this.size);
  }

  /** The indices that this rank holds, rising. */
  get indices(): Int32Array {
    if (this.#indices) return this.#indices;
    const indices = this.#indices = new Int32Array(this.localSize);
    for (let local = 0; local < indices.length;) {
      let index = this.#cyclic.toGlobal(this.#localOffset + local, this.rank) - this.offset;
      for (const end = this.runEnd(index); index < end;) indices[local++] = index++;
    }
    return indices;
  }

  /** The rank along the axis that holds an index. */
  owner(index: number): number {
    return this.#cyclic.owner(this.offset + index);
  }

  /** The place of an index among those that its owner holds. */
  toLocal(index: number): number {
    const global = this.offset + index;
    const before = this.#cyclic.countBefore(this.offset, this.#cyclic.owner(global));
    return this.#cyclic.toLocal(global) - before;
  }

  /** How many of this rank's indices are less than `index`. */
  countBefore(index: number): number {
    return this.#cyclic.countBefore(this.offset + index, this.rank) - this.#localOffset;
  }

  /** The end of the run of indices from `index` on that have one owner. */
  runEnd(index: number): number {
    if (this.ranks === 1) return this.size;
    return Math.min(this.size, index + this.blockSize - (this.offset + index) % this.blockSize);
  }

  /** The map of `size` indices from `start` on. */
  slice(start: number, size: number): IndexMap {
    return new IndexMap({ ...this, offset: this.offset + start, size });
  }

  /** The same map as another rank along the axis sees it. */
  seenFrom(rank: number): IndexMap {
    return rank === this.rank ? this : new IndexMap({ ...this, rank });
  }

  /** Whether every rank of a grid holds the same indices under both maps. */
  alignedWith(other: IndexMap): boolean {
    if (this.size !== other.size) return false;
    if (this.size === 0 || (this.ranks === 1 && other.ranks === 1)) return true;
    if (this.axis !== other.axis || this.ranks !== other.ranks) return false;
    if (this.owner(0) !== other.owner(0) || this.runEnd(0) !== other.runEnd(0)) return false;
    return this.blockSize === other.blockSize || this.runEnd(0) === this.size;
  }
}
