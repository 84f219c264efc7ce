import { scalarWidth } from "@fermikit/kernels";
import { alignedArray, largeArray } from "@fermikit/kernels/internal";
import type { BlockForm } from "../matrix/form.ts";
import {
  type BlockIndex,
  type BlockStorage,
  checkLength,
  MAX_NUMBERS,
} from "../storage/storage.ts";
import { forecast, type ProductShape } from "./_forecast.ts";
import type { Operand } from "./_operand.ts";
import type { Workspace } from "./_workspace.ts";

/** Owns the block row of C that the kernel accumulates, and collects the finished rows. */
export class RowWriter {
  readonly #form: BlockForm;
  readonly #pattern?: BlockIndex;
  readonly #fullRanges: Int32Array;
  readonly #workspace: Workspace;
  // Addresses
  readonly #slots: number;
  readonly #touched: number;
  readonly #accumulator: number;
  readonly #finished: number;
  // The result so far
  readonly #rowStarts: Int32Array;
  #blockColumns: Int32Array;
  #offsets: Int32Array;
  #values: Float64Array;

  constructor(A: Operand, B: Operand, shape: ProductShape, workspace: Workspace) {
    const { rows, columns } = shape.form.layout, count = columns.sizes.length;
    const { longestRow, numbers, blocks, fullRanges } = forecast(A, B, shape);
    this.#fullRanges = fullRanges;
    [this.#form, this.#pattern, this.#workspace] = [shape.form, shape.pattern, workspace];
    const widths = workspace.reserve(4 * count);
    this.#touched = workspace.reserve(4 * count);
    this.#slots = workspace.reserve(4 * count);
    this.#accumulator = workspace.reserve(8 * longestRow);
    this.#finished = workspace.reserve(8 * longestRow + 16);
    workspace.integers.set(columns.sizes, widths / 4);
    workspace.numbers.fill(0, this.#slots / 8, this.#finished / 8);
    workspace.kernel.setTables(widths, this.#slots, this.#touched);
    this.#rowStarts = new Int32Array(rows.sizes.length + 1);
    // Pages that are never written cost no memory, so a generous guess is cheaper than growing.
    const generous = Math.min(2 ** 26 + 4 * (A.values.length + B.values.length), MAX_NUMBERS);
    this.#values = alignedArray(Float64Array, Math.min(numbers, generous));
    this.#blockColumns = alignedArray(Int32Array, Math.min(blocks, generous >> 4));
    this.#offsets = alignedArray(Int32Array, this.#blockColumns.length + 1);
  }

  begin(i: number): void {
    const height = this.#heightOf(i), { kernel } = this.#workspace, pattern = this.#pattern;
    kernel.beginRow(this.#accumulator, height + height % 2);
    // Opening a full range at once spares the kernel a mispredicted branch for each block.
    if (!pattern) return kernel.openBlocks(this.#fullRanges[2 * i], this.#fullRanges[2 * i + 1]);
    for (let b = pattern.rowStarts[i]; b < pattern.rowStarts[i + 1]; b++) {
      kernel.blockAddress(pattern.blockColumns[b]);
    }
    kernel.closeRow();
  }

  /** Whether the neighboring blocks of row i are neighbors in the accumulator too. */
  isContiguous(i: number): boolean {
    return this.#fullRanges[2 * i + 1] > 0;
  }

  /** Whether block j of the present row is wanted. */
  takes(j: number): boolean {
    return !this.#pattern || this.#workspace.integers[(this.#slots >> 2) + j] !== 0;
  }

  /** Appends the row's blocks, except those whose norm is below the threshold. */
  finish(i: number, threshold: number): void {
    const { kernel, integers, numbers } = this.#workspace, touched = this.#touched >> 2;
    const height = this.#heightOf(i), first = this.#rowStarts[i];
    this.#sortTouched();
    const least = Math.min(threshold * threshold, Number.MAX_VALUE);
    const count = kernel.finishRow(this.#finished, height, least);
    this.#rowStarts[i + 1] = first + count;
    if (count === 0) return;
    if (first + count > this.#blockColumns.length) {
      this.#blockColumns = resized(this.#blockColumns, first, new Int32Array(2 * (first + count)));
      this.#offsets = resized(this.#offsets, first + 1, new Int32Array(2 * (first + count) + 1));
    }
    const blockColumns = this.#blockColumns, offsets = this.#offsets, start = offsets[first];
    const widths = this.#form.layout.columns.sizes;
    let end = start;
    for (let b = 0; b < count; b++) {
      const j = blockColumns[first + b] = integers[touched + b];
      offsets[first + b + 1] = end += height * widths[j];
    }
    if (end > this.#values.length) {
      checkLength(end);
      this.#values = resized(
        this.#values,
        start,
        largeArray(Float64Array, Math.min(2 * end, MAX_NUMBERS)),
      );
    }
    this.#values.set(numbers.subarray(this.#finished / 8, this.#finished / 8 + end - start), start);
  }

  storage(): BlockStorage {
    const count = this.#rowStarts.at(-1)!;
    return {
      rowStarts: this.#rowStarts,
      blockColumns: this.#blockColumns.subarray(0, count),
      offsets: this.#offsets.subarray(0, count + 1),
      values: this.#values.subarray(0, this.#offsets[count]),
      arrangement: "packed",
    };
  }

  #heightOf(i: number): number {
    return scalarWidth(this.#form.scalar) * this.#form.layout.rows.sizes[i];
  }

  /** Where the row's blocks lie close together, reading the slots in order beats sorting. */
  #sortTouched(): void {
    const { kernel, integers } = this.#workspace, count = kernel.blocksInRow();
    const start = this.#touched >> 2, slots = this.#slots >> 2;
    if (count < 2) return;
    let low = integers[start], high = low;
    for (let b = start; b < start + count; b++) {
      low = Math.min(low, integers[b]), high = Math.max(high, integers[b]);
    }
    if (high - low > 16 * count) integers.subarray(start, start + count).sort();
    else for (let j = low, b = start; j <= high; j++) if (integers[slots + j]) integers[b++] = j;
  }
}

function resized<T extends Int32Array | Float64Array>(old: T, used: number, longer: T): T {
  longer.set(old.subarray(0, used));
  return longer;
}
