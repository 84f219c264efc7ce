import { type Precision, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { BlockForm } from "../matrix/form.ts";

/** The numbers of blocks. Complex entries are interleaved pairs. */
export type BlockValues = Float64Array | Float32Array;

/** Which blocks one rank holds, in compressed rows. */
export interface BlockIndex {
  /** The blocks of block row i are those from `rowStarts[i]` to before `rowStarts[i + 1]`. */
  readonly rowStarts: Int32Array;
  /** The block column of each block, rising within a row. */
  readonly blockColumns: Int32Array;
}

/** The blocks that one rank holds. */
export interface BlockStorage extends BlockIndex {
  /** Where each block starts in `values`; when packed, followed by the total. */
  readonly offsets: Int32Array;
  /** The numbers. */
  readonly values: BlockValues;
  /**
   * `"packed"` blocks are column-major and follow each other without gaps. `"scattered"` ones are
   * column-major and lie anywhere; `"transposed"` ones are row-major and lie anywhere.
   */
  readonly arrangement: "packed" | "scattered" | "transposed";
}

/** Offsets are 32-bit integers. */
export const MAX_NUMBERS = 2 ** 31 - 1;

/** Refuses more numbers than one rank can index. */
export function checkLength(length: number): void {
  if (length > MAX_NUMBERS) {
    throw new RangeError(
      `Cannot store ${length} numbers (${(length * 8 / 1e9).toFixed(1)} GB in double precision) ` +
        `on one rank: the limit is ${MAX_NUMBERS}, keep the matrix sparser or use more ranks`,
    );
  }
}

/** Zeros. */
export function allocate(precision: Precision, length: number): BlockValues {
  checkLength(length);
  return largeArray<BlockValues>(precision === "double" ? Float64Array : Float32Array, length);
}

/**
 * Calls `visit` for each row. V8 optimizes a function that is called often, whereas nested loops in
 * one that is called rarely can make it deoptimize on every pass of the outer loop.
 */
export function forRows(count: number, visit: (i: number) => void): void {
  for (let i = 0; i < count; i++) visit(i);
}

/** Packed blocks of zeros. */
export function zeroStorage(form: BlockForm, index: BlockIndex): BlockStorage {
  const { rowStarts, blockColumns } = index, { rows, columns } = form.layout;
  const offsets = largeArray(Int32Array, blockColumns.length + 1);
  let length = 0;
  forRows(rows.sizes.length, (i) => {
    const height = rows.sizes[i] * scalarWidth(form.scalar);
    let end = length;
    for (let b = rowStarts[i]; b < rowStarts[i + 1]; b++) {
      offsets[b + 1] = end += height * columns.sizes[blockColumns[b]];
    }
    length = end;
  });
  const values = allocate(form.precision, length);
  return { rowStarts, blockColumns, offsets, values, arrangement: "packed" };
}

/** The block row of each block. */
export function blockRowsOf({ rowStarts, blockColumns }: BlockIndex): Int32Array {
  const rows = new Int32Array(blockColumns.length);
  for (let i = 0; i + 1 < rowStarts.length; i++) rows.fill(i, rowStarts[i], rowStarts[i + 1]);
  return rows;
}

/** The first block of row i whose column is at least j, or the end of the row. */
export function firstBlockFrom(index: BlockIndex, i: number, j: number): number {
  let low = index.rowStarts[i], high = index.rowStarts[i + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (index.blockColumns[middle] < j) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Calls `visit` with each diagonal block's row and offset. */
export function forDiagonalBlocks(
  storage: BlockStorage,
  visit: (i: number, offset: number) => void,
): void {
  for (let i = 0; i + 1 < storage.rowStarts.length; i++) {
    const b = firstBlockFrom(storage, i, i);
    if (b < storage.rowStarts[i + 1] && storage.blockColumns[b] === i) visit(i, storage.offsets[b]);
  }
}

/** Calls `visit` with the numbers a and b of each block that both indices have, and its place. */
export function forCommonBlocks(
  A: BlockIndex,
  B: BlockIndex,
  visit: (a: number, b: number, i: number, j: number) => void,
): void {
  forRows(A.rowStarts.length - 1, (i) => {
    let a = A.rowStarts[i], b = B.rowStarts[i];
    while (a < A.rowStarts[i + 1] && b < B.rowStarts[i + 1]) {
      const j = A.blockColumns[a], other = B.blockColumns[b];
      if (j === other) visit(a, b, i, j);
      if (j <= other) a++;
      if (j >= other) b++;
    }
  });
}

/**
 * The packed blocks b at (i, j) that pass a test. `inPlace` reuses and spoils the values of the
 * input. When all pass, the result shares the input's values.
 */
export function selectBlocks(
  storage: BlockStorage,
  test: (b: number, i: number, j: number) => boolean,
  inPlace = false,
): BlockStorage {
  const kept = new Int32Array(storage.blockColumns.length);
  const rowStarts = new Int32Array(storage.rowStarts.length);
  let count = 0;
  forRows(rowStarts.length - 1, (i) => {
    for (let b = storage.rowStarts[i]; b < storage.rowStarts[i + 1]; b++) {
      if (test(b, i, storage.blockColumns[b])) kept[count++] = b;
    }
    rowStarts[i + 1] = count;
  });
  if (count === kept.length) return storage;

  const blockColumns = new Int32Array(count), offsets = new Int32Array(count + 1);
  const from = storage.offsets, source = storage.values;
  for (let k = 0; k < count; k++) {
    blockColumns[k] = storage.blockColumns[kept[k]];
    offsets[k + 1] = offsets[k] + from[kept[k] + 1] - from[kept[k]];
  }
  // Reusing an array that would stay mostly empty would only hold on to memory.
  const values = inPlace && 2 * offsets[count] > source.length
    ? source.subarray(0, offsets[count])
    : allocate(source instanceof Float64Array ? "double" : "single", offsets[count]);
  const overlap = values.buffer === source.buffer;
  for (let first = 0, end = 1; end <= count; end++) {
    if (end < count && kept[end] === kept[end - 1] + 1) continue;
    const start = from[kept[first]], stop = from[kept[end - 1] + 1];
    if (overlap) source.copyWithin(offsets[first], start, stop);
    else copyNumbers(source, start, values, offsets[first], stop - start);
    first = end;
  }
  return { rowStarts, blockColumns, offsets, values, arrangement: "packed" };
}

/** Copies a run of numbers, by a loop where that is cheaper than making a view. */
export function copyNumbers(
  source: BlockValues,
  from: number,
  target: BlockValues,
  to: number,
  length: number,
): void {
  if (length > 96) target.set(source.subarray(from, from + length), to);
  else for (let k = 0; k < length; k++) target[to + k] = source[from + k];
}
