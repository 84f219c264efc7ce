// Index maps are windows on a block-cyclic distribution.

import { BlockCyclicMap } from "@fermikit/blacs-grid";
import type { Axis, IndexMap } from "./index_map.ts";

/** The plain data that fixes a map. */
export type IndexMapFields = Pick<
  IndexMap,
  "axis" | "size" | "offset" | "extent" | "blockSize" | "ranks" | "firstRank" | "rank"
>;

export class CyclicWindow implements IndexMap {
  readonly axis: Axis;
  readonly size: number;
  readonly offset: number;
  readonly extent: number;
  readonly blockSize: number;
  readonly ranks: number;
  readonly firstRank: number;
  readonly rank: number;
  readonly localSize: number;
  readonly #cyclic: BlockCyclicMap;
  readonly #localOffset: number;
  #indices?: Int32Array;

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

  get indices(): Int32Array {
    if (this.#indices) return this.#indices;
    const indices = this.#indices = new Int32Array(this.localSize);
    for (let local = 0; local < indices.length;) {
      let index = this.#cyclic.toGlobal(this.#localOffset + local, this.rank) - this.offset;
      for (const end = runEnd(this, index); index < end;) indices[local++] = index++;
    }
    return indices;
  }

  owner(index: number): number {
    return this.#cyclic.owner(this.offset + index);
  }

  toLocal(index: number): number {
    const global = this.offset + index;
    const before = this.#cyclic.countBefore(this.offset, this.#cyclic.owner(global));
    return this.#cyclic.toLocal(global) - before;
  }

  countBefore(index: number): number {
    return this.#cyclic.countBefore(this.offset + index, this.rank) - this.#localOffset;
  }
}

/** The end of the run of indices from `index` on that have one owner. */
export function runEnd(map: IndexMap, index: number): number {
  if (map.ranks === 1) return map.size;
  return Math.min(map.size, index + map.blockSize - (map.offset + index) % map.blockSize);
}

/** The map of `size` indices from `start` on. */
export function sliceMap(map: IndexMap, start: number, size: number): IndexMap {
  return new CyclicWindow({ ...map, offset: map.offset + start, size });
}

/** The same map as another rank along the axis sees it. */
export function seenFrom(map: IndexMap, rank: number): IndexMap {
  return rank === map.rank ? map : new CyclicWindow({ ...map, rank });
}

/** Whether every rank of a grid holds the same indices under both maps. */
export function alignedMaps(a: IndexMap, b: IndexMap): boolean {
  if (a.size !== b.size) return false;
  if (a.size === 0 || (a.ranks === 1 && b.ranks === 1)) return true;
  if (a.axis !== b.axis || a.ranks !== b.ranks) return false;
  if (a.owner(0) !== b.owner(0) || runEnd(a, 0) !== runEnd(b, 0)) return false;
  return a.blockSize === b.blockSize || runEnd(a, 0) === a.size;
}
