import type { Complex } from "@fermikit/kernels";
import type { Mirror } from "../matrix/form.ts";
import { blockRowsOf, type BlockStorage, type BlockValues } from "./storage.ts";

/**
 * Blocks on their way into a matrix, in any order. Relabelling, selecting and transposing a batch
 * touch no values: they are copied once, by `assemble`.
 */
export interface Batch {
  /** The block row that each block goes to. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly offsets: Int32Array;
  readonly values: BlockValues;
  /** Whether the values are row-major. */
  readonly transposed: boolean;
  /** Whether to conjugate them, before they are multiplied by `factor`. */
  readonly conjugate: boolean;
  readonly factor: Complex;
}

/** What a batch has that is to be copied as it is. */
export const UNCHANGED: Pick<Batch, "transposed" | "conjugate" | "factor"> = {
  transposed: false,
  conjugate: false,
  factor: { re: 1, im: 0 },
};

/** The stored blocks. */
export function batchOf(storage: BlockStorage): Batch {
  const { blockColumns: columns, offsets, values, arrangement } = storage;
  const transposed = arrangement === "transposed";
  return { ...UNCHANGED, rows: blockRowsOf(storage), columns, offsets, values, transposed };
}

/** The blocks of sign · Aᵀ or sign · A†. */
export function mirrorBatch(batch: Batch, { sign, conjugate }: Mirror): Batch {
  const { re, im } = batch.factor;
  return {
    ...batch,
    rows: batch.columns,
    columns: batch.rows,
    transposed: !batch.transposed,
    conjugate: batch.conjugate !== conjugate,
    factor: { re: sign * re, im: sign * (conjugate ? -im : im) },
  };
}

/** The blocks whose place passes a test. */
export function filterBatch(batch: Batch, test: (i: number, j: number) => boolean): Batch {
  const kept = new Int32Array(batch.rows.length);
  let count = 0;
  for (let b = 0; b < kept.length; b++) {
    if (test(batch.rows[b], batch.columns[b])) kept[count++] = b;
  }
  return pickBatch(batch, kept.subarray(0, count));
}

/** The blocks with these numbers. */
export function pickBatch(batch: Batch, picks: Int32Array): Batch {
  const [rows, columns, offsets] = [batch.rows, batch.columns, batch.offsets]
    .map((list) => pick(list, picks));
  return { ...batch, rows, columns, offsets };
}

/** `list[picks[k]]` for each k. */
export function pick(list: Int32Array, picks: Int32Array): Int32Array {
  const picked = new Int32Array(picks.length);
  for (let k = 0; k < picks.length; k++) picked[k] = list[picks[k]];
  return picked;
}

/**
 * A stable counting sort: the items of `order` (by default all) by their key below `range`, and
 * where each key's items start.
 */
export function sortByKey(
  keys: Int32Array,
  range: number,
  order?: Int32Array,
): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(range + 2), sorted = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  for (let k = 0; k < keys.length; k++) {
    const item = order ? order[k] : k;
    sorted[starts[keys[item] + 1]++] = item;
  }
  return { order: sorted, starts: starts.subarray(0, range + 1) };
}
