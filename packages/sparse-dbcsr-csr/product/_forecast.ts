import { scalarWidth } from "@fermikit/kernels";
import type { BlockForm } from "../matrix/form.ts";
import { type BlockIndex, type BlockStorage, forRows } from "../storage/storage.ts";

/** What decides the blocks of a product, besides its factors. */
export interface ProductShape {
  /** The form of the result. With a symmetry, only its upper blocks are computed. */
  readonly form: BlockForm;
  /** The sizes of A's block columns and B's block rows. */
  readonly depths: Int32Array;
  /** If given, the only blocks of the result to compute. */
  readonly pattern?: BlockIndex;
}

/** Upper bounds on the size of a product. */
export interface Forecast {
  /** The numbers in one padded block row. */
  longestRow: number;
  numbers: number;
  blocks: number;
  /** For each block row that will be nearly full between two block columns, those two. */
  readonly fullRanges: Int32Array;
}

/** With this many terms for each block of a range, few of the blocks stay zero. */
const FULL_TERMS = 3;

/**
 * A row of A B is no wider than the rows of B that it draws on are together, nor than the range of
 * their columns. This takes one pass over the index of A.
 */
export function forecast(A: BlockStorage, B: BlockStorage, shape: ProductShape): Forecast {
  const { form, depths, pattern } = shape, { rows, columns } = form.layout;
  const width = scalarWidth(form.scalar), fullRanges = new Int32Array(2 * rows.sizes.length);
  const bounds = { longestRow: 0, numbers: 0, blocks: 0, fullRanges };
  const count = (i: number, blocks: number, n: number): void => {
    bounds.longestRow = Math.max(bounds.longestRow, (width * rows.sizes[i] + 1) * n);
    bounds.numbers += width * rows.sizes[i] * n;
    bounds.blocks += blocks;
  };
  forRows(rows.sizes.length, (i) => {
    if (pattern) {
      const wanted = pattern.blockColumns.subarray(pattern.rowStarts[i], pattern.rowStarts[i + 1]);
      return count(i, wanted.length, wanted.reduce((n, j) => n + columns.sizes[j], 0));
    }
    let n = 0, terms = 0, low = columns.sizes.length, high = 0;
    for (let a = A.rowStarts[i]; a < A.rowStarts[i + 1]; a++) {
      const k = A.blockColumns[a], start = B.rowStarts[k], end = B.rowStarts[k + 1];
      if (start === end) continue;
      n += (B.offsets[end] - B.offsets[start]) / (width * depths[k]);
      terms += end - start;
      low = Math.min(low, B.blockColumns[start]);
      high = Math.max(high, B.blockColumns[end - 1] + 1);
    }
    const full = terms >= FULL_TERMS * (high - low);
    low = Math.min(high, form.symmetry === "general" ? low : Math.max(low, i));
    const range = columns.offsets[high] - columns.offsets[low];
    if (full) fullRanges[2 * i] = low, fullRanges[2 * i + 1] = high;
    count(i, Math.min(terms, high - low), full ? range : Math.min(n, range));
  });
  return bounds;
}
