// Cuts one rank's blocks along other boundaries. Nothing moves between ranks here.

import { scalarWidth } from "@fermikit/kernels";
import type { BlockForm } from "../matrix/form.ts";
import type { BlockAxis, BlockLayout } from "../matrix/layout.ts";
import { type BlockIndex, type BlockStorage, forRows, zeroStorage } from "./storage.ts";

/** For each block of one axis, the first and last block of another that it overlaps. */
function overlaps(from: BlockAxis, to: BlockAxis): { first: Int32Array; last: Int32Array } {
  const first = new Int32Array(from.sizes.length), last = new Int32Array(from.sizes.length);
  for (let b = 0, other = 0; b < first.length; b++) {
    while (to.offsets[other + 1] <= from.offsets[b]) other++;
    first[b] = other;
    while (to.offsets[other + 1] < from.offsets[b + 1]) other++;
    last[b] = other;
  }
  return { first, last };
}

/** Collects distinct block columns row by row. */
export class IndexBuilder {
  readonly #rowStarts: Int32Array;
  /** One more than the last row that had each column. */
  readonly #marks: Int32Array;
  #columns = new Int32Array(64);
  #count = 0;
  #row = 0;
  #sorted = true;

  constructor(layout: BlockLayout) {
    this.#rowStarts = new Int32Array(layout.rows.sizes.length + 1);
    this.#marks = new Int32Array(layout.columns.sizes.length);
  }

  add(j: number): void {
    if (this.#marks[j] > this.#row) return;
    this.#marks[j] = this.#row + 1;
    if (this.#count === this.#columns.length) {
      const longer = new Int32Array(2 * this.#count);
      longer.set(this.#columns);
      this.#columns = longer;
    }
    if (this.#count > this.#rowStarts[this.#row] && this.#columns[this.#count - 1] > j) {
      this.#sorted = false;
    }
    this.#columns[this.#count++] = j;
  }

  endRow(): void {
    if (!this.#sorted) this.#columns.subarray(this.#rowStarts[this.#row], this.#count).sort();
    this.#rowStarts[++this.#row] = this.#count;
    this.#sorted = true;
  }

  finish(): BlockIndex {
    return { rowStarts: this.#rowStarts, blockColumns: this.#columns.slice(0, this.#count) };
  }
}

/** The blocks of layout `to` that overlap a block of the index. */
export function regroupIndex(index: BlockIndex, from: BlockLayout, to: BlockLayout): BlockIndex {
  const rows = overlaps(to.rows, from.rows), { first, last } = overlaps(from.columns, to.columns);
  const { rowStarts, blockColumns } = index, builder = new IndexBuilder(to);
  forRows(rows.first.length, (I) => {
    for (let b = rowStarts[rows.first[I]], end = rowStarts[rows.last[I] + 1]; b < end; b++) {
      for (let j = blockColumns[b], J = first[j]; J <= last[j]; J++) builder.add(J);
    }
    builder.endRow();
  });
  return builder.finish();
}

/** The same entries in the blocks of another form, padded with zeros. Blocks are column-major. */
export function regroup(storage: BlockStorage, from: BlockLayout, form: BlockForm): BlockStorage {
  const to = form.layout, width = scalarWidth(form.scalar);
  const result = zeroStorage(form, regroupIndex(storage, from, to));
  const rows = overlaps(to.rows, from.rows), { first, last } = overlaps(from.columns, to.columns);
  const source = storage.values, target = result.values;
  const oldColumns = from.columns.offsets, newColumns = to.columns.offsets;
  const offsetOfColumn = new Int32Array(to.columns.sizes.length);
  forRows(rows.first.length, (I) => {
    for (let b = result.rowStarts[I]; b < result.rowStarts[I + 1]; b++) {
      offsetOfColumn[result.blockColumns[b]] = result.offsets[b];
    }
    for (let i = rows.first[I]; i <= rows.last[I]; i++) {
      const top = Math.max(from.rows.offsets[i], to.rows.offsets[I]);
      const length = width * (Math.min(from.rows.offsets[i + 1], to.rows.offsets[I + 1]) - top);
      const oldTop = width * (top - from.rows.offsets[i]), oldHeight = width * from.rows.sizes[i];
      const newTop = width * (top - to.rows.offsets[I]), newHeight = width * to.rows.sizes[I];
      for (let b = storage.rowStarts[i]; b < storage.rowStarts[i + 1]; b++) {
        const j = storage.blockColumns[b];
        let s = storage.offsets[b] + oldTop, c = oldColumns[j];
        for (let J = first[j]; J <= last[j]; J++) {
          const end = Math.min(oldColumns[j + 1], newColumns[J + 1]);
          let t = offsetOfColumn[J] + newTop + (c - newColumns[J]) * newHeight;
          for (; c < end; c++, s += oldHeight, t += newHeight) {
            let k = 0;
            for (; k + 3 < length; k += 4) {
              const w = source[s + k],
                x = source[s + k + 1],
                y = source[s + k + 2],
                z = source[s + k + 3];
              target[t + k] = w,
                target[t + k + 1] = x,
                target[t + k + 2] = y,
                target[t + k + 3] = z;
            }
            for (; k < length; k++) target[t + k] = source[s + k];
          }
        }
      }
    }
  });
  return result;
}
