import type { Operand } from "./_operand.ts";
import type { Workspace } from "./_workspace.ts";

const FIRST_CAPACITY = 2 ** 24;
const MAX_CAPACITY = 2 ** 30;

/**
 * The block rows of B that the SIMD kernel has asked for, in the last region of its memory. A band
 * slides through a small cache; it grows only when rows keep coming back.
 */
export class RowCache {
  readonly #B: Operand;
  readonly #workspace: Workspace;
  readonly #start: number;
  /** The address of each row, 0 if it never was here, and −1 if it has been. */
  readonly #addresses: Int32Array;
  #present: number[] = [];
  #capacity = FIRST_CAPACITY;
  #used = 0;
  #reloaded = 0;

  constructor(B: Operand, workspace: Workspace) {
    this.#B = B;
    this.#workspace = workspace;
    this.#start = workspace.reserve(0);
    this.#addresses = new Int32Array(B.rowStarts.length - 1);
  }

  /** Adds the padded block at `a`, with `depth` columns, times row k from block `first` on. */
  multiply(a: number, depth: number, k: number, first: number, least: number): void {
    const { rowStarts, offsets } = this.#B, start = rowStarts[k], end = rowStarts[k + 1];
    const values = this.#addresses[k] > 0 ? this.#addresses[k] : this.#load(k);
    const norms = values + 8 * (offsets[end] - offsets[start]), columns = norms + 8 * (end - start);
    this.#workspace.kernel.multiplyRow(
      a,
      depth,
      values + 8 * (offsets[first] - offsets[start]),
      columns + 4 * (first - start),
      norms + 8 * (first - start),
      end - first,
      least,
    );
  }

  /** Copies a row's values, norms and block columns, one after the other. */
  #load(k: number): number {
    const B = this.#B, start = B.rowStarts[k], end = B.rowStarts[k + 1];
    const length = B.offsets[end] - B.offsets[start];
    const bytes = Math.ceil((8 * length + 12 * (end - start)) / 64) * 64;
    if (this.#used + bytes > this.#capacity) this.#makeRoom();
    const workspace = this.#workspace, address = this.#start + this.#used;
    if (address + bytes > workspace.numbers.byteLength) {
      workspace.extend(
        this.#start,
        Math.max(this.#used + bytes, Math.min(4 * this.#used, this.#capacity)),
      );
    }
    const at = address / 8, { numbers, integers } = workspace;
    numbers.set(B.values.subarray(B.offsets[start], B.offsets[end]), at);
    for (let b = 0, count = end - start; b < count; b++) {
      numbers[at + length + b] = B.norms[start + b];
      integers[2 * (at + length + count) + b] = B.blockColumns[start + b];
    }
    if (this.#addresses[k] < 0) this.#reloaded += bytes;
    this.#used += bytes;
    this.#present.push(k);
    return this.#addresses[k] = address;
  }

  #makeRoom(): void {
    if (2 * this.#reloaded > this.#used && this.#capacity < MAX_CAPACITY) this.#capacity *= 2;
    else {
      for (const k of this.#present) this.#addresses[k] = -1;
      this.#present = [];
      this.#used = this.#reloaded = 0;
    }
  }
}
