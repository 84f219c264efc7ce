import { scalarWidth } from "@fermikit/kernels";
import type { BlockForm } from "../matrix/form.ts";
import { type BlockStorage, checkLength, MAX_NUMBERS } from "../storage/storage.ts";
import type { Operand } from "./_operand.ts";
import type { Workspace } from "./_workspace.ts";

/** Owns the block row of C that the kernel accumulates, and collects the finished rows. */
export class RowWriter {
  readonly #form: BlockForm;
  readonly #workspace: Workspace;
  // Addresses
  readonly #slots: number;
  readonly #touched: number;
  readonly #accumulator: number;
  readonly #finished: number;
  // The result so far
  readonly #rowStarts: Int32Array;
  #blockColumns: Int32Array = new Int32Array(1024);
  #offsets: Int32Array = new Int32Array(1025);
  #values: Float64Array;

  constructor(
    A: Operand,
    B: Operand,
    { form, depths }: { form: BlockForm; depths: Int32Array },
    workspace: Workspace,
  ) {
    const { rows, columns } = form.layout, count = columns.sizes.length;
    const { longestRow, total } = boundResult(A, B, form, depths);
    [this.#form, this.#workspace] = [form, workspace];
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
    const generous = 2 ** 26 + 4 * (A.values.length + B.values.length);
    this.#values = new Float64Array(Math.min(total, generous, MAX_NUMBERS));
  }

  begin(i: number): void {
    const height = this.#heightOf(i);
    this.#workspace.kernel.beginRow(this.#accumulator, height + height % 2);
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
      this.#values = resized(this.#values, start, new Float64Array(Math.min(2 * end, MAX_NUMBERS)));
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

/**
 * Bounds on the numbers in a padded block row of A B and in all of it. A row is no wider than the
 * rows of B that it draws on are together, nor than the span of their columns.
 */
function boundResult(A: Operand, B: Operand, form: BlockForm, depths: Int32Array) {
  const { rows, columns } = form.layout, width = scalarWidth(form.scalar);
  let longestRow = 0, total = 0;
  for (let i = 0; i < rows.sizes.length; i++) {
    let sum = 0, low = columns.sizes.length, high = 0;
    for (let a = A.rowStarts[i]; a < A.rowStarts[i + 1]; a++) {
      const k = A.blockColumns[a], start = B.rowStarts[k], end = B.rowStarts[k + 1];
      if (start === end) continue;
      sum += (B.offsets[end] - B.offsets[start]) / (width * depths[k]);
      low = Math.min(low, B.blockColumns[start]);
      high = Math.max(high, B.blockColumns[end - 1] + 1);
    }
    if (form.symmetry !== "general") low = Math.max(low, i);
    const n = Math.min(sum, Math.max(0, columns.offsets[high] - columns.offsets[low]));
    longestRow = Math.max(longestRow, (width * rows.sizes[i] + 1) * n);
    total += width * rows.sizes[i] * n;
  }
  return { longestRow, total };
}
