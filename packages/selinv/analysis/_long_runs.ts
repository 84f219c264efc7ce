// The order within a supernode changes no fill, but decides into how many runs the updates from
// its descendants fall. Partition refinement, after Jacquelin, Ng and Peyton (2018).

import type { Supernodes } from "./_amalgamation.ts";
import { groupByKey, identityOrder, pick } from "./_graph.ts";
import { rangeOfEach, type RowLists } from "./_row_lists.ts";

/**
 * Reorders the vertices within each supernode, so that the rows below other supernodes are mostly
 * contiguous. `lists` holds positions in `supernodes.order`.
 */
export function orderForLongRuns(supernodes: Supernodes, lists: RowLists): Int32Array {
  const partition = new OrderedPartition(supernodes.starts);
  const { below } = supernodes;
  // The largest updates choose first.
  const tallest = below.reduce((a, b) => Math.max(a, b), 0);
  const { members } = groupByKey(below, tallest + 1);
  for (let k = members.length - 1; k >= 0; k--) {
    partition.refine(lists.indices, lists.starts[members[k]], lists.ends[members[k]]);
  }
  return pick(supernodes.order, partition.items);
}

/** A sequence of items cut into cells, which only ever split. */
class OrderedPartition {
  readonly items: Int32Array;
  readonly #slotOf: Int32Array;
  readonly #cellOf: Int32Array;
  readonly #first: Int32Array;
  readonly #end: Int32Array;
  /** How many items of the current set each cell holds. */
  readonly #hits: Int32Array;
  /** The cell that takes over those items, and the slot for the next of them. */
  readonly #heir: Int32Array;
  readonly #nextSlot: Int32Array;
  readonly #touched: Int32Array;
  #cells: number;

  constructor(starts: Int32Array) {
    this.#cells = starts.length - 1;
    const size = starts[this.#cells];
    this.items = identityOrder(size);
    this.#slotOf = identityOrder(size);
    this.#cellOf = rangeOfEach(starts);
    this.#first = new Int32Array(size);
    this.#end = new Int32Array(size);
    this.#first.set(starts.subarray(0, -1));
    this.#end.set(starts.subarray(1));
    this.#hits = new Int32Array(size);
    this.#heir = new Int32Array(size);
    this.#nextSlot = new Int32Array(size);
    this.#touched = new Int32Array(size);
  }

  /** Splits every cell into the items that are in the set and the others. */
  refine(set: Int32Array, from: number, to: number): void {
    const items = this.items, slotOf = this.#slotOf, cellOf = this.#cellOf;
    const hits = this.#hits, touched = this.#touched, heir = this.#heir;
    let count = 0, splits = 0;
    for (let k = from; k < to; k++) {
      const cell = cellOf[set[k]];
      if (hits[cell]++ === 0) touched[count++] = cell;
    }
    for (let t = 0; t < count; t++) heir[touched[t]] = touched[t];
    for (let t = 0; t < count; t++) if (this.#split(touched[t])) splits++;
    for (let t = 0; t < count; t++) hits[touched[t]] = 0;
    if (splits === 0) return;
    for (let k = from; k < to; k++) {
      const item = set[k], cell = cellOf[item];
      if (heir[cell] === cell) continue;
      const slot = this.#nextSlot[cell]++, displaced = items[slot];
      items[slotOf[displaced] = slotOf[item]] = displaced;
      items[slotOf[item] = slot] = item;
      cellOf[item] = heir[cell];
    }
  }

  /** Makes room for the set at the cell's front if a run ends there, else at its back. */
  #split(cell: number): boolean {
    const hits = this.#hits, first = this.#first[cell], end = this.#end[cell], count = hits[cell];
    if (count === end - first) return false;
    const heir = this.#heir[cell] = this.#cells++;
    const before = first > 0 ? this.#cellOf[this.items[first - 1]] : -1;
    // Items move only after all splits, so a cell that was just split still names its old items.
    const joinsBefore = before >= 0 && hits[before] > 0 && this.#end[this.#heir[before]] === first;
    const start = joinsBefore ? first : end - count;
    if (joinsBefore) this.#first[cell] += count;
    else this.#end[cell] -= count;
    this.#first[heir] = this.#nextSlot[cell] = start;
    this.#end[heir] = start + count;
    return true;
  }
}
