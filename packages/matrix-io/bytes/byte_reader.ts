import { largeArray } from "@fermikit/kernels/internal";
import type { RunControls } from "@fermikit/blacs-grid";
import { FormatError } from "../format_error.ts";
import { type ArrayType, FIRST_CAPACITY, grow, type NumberArray } from "./_grow.ts";
import type { ChunkSource } from "./source.ts";

const WINDOW = 1 << 18;

/** Reads a source from start to end through a window, `buffer[start..end)`. */
export class ByteReader {
  readonly name: string;
  /** The length of the whole, where it is known beforehand. */
  readonly size?: number;
  buffer: Uint8Array;
  start = 0;
  end = 0;
  /** Whether the window holds the last byte. */
  ended = false;

  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #controls: RunControls;
  #pending: Uint8Array = new Uint8Array(0);
  #received = 0;

  constructor(source: ChunkSource, controls: RunControls = {}) {
    this.name = source.name;
    this.size = source.size;
    this.buffer = new Uint8Array(Math.min(WINDOW, (source.size ?? WINDOW) + 2));
    this.#chunks = source.chunks()[Symbol.asyncIterator]();
    this.#controls = controls;
  }

  /** Bytes in the window. */
  get available(): number {
    return this.end - this.start;
  }

  /** Bytes consumed so far. */
  get offset(): number {
    return this.#received - this.#pending.length - this.available;
  }

  /** Bytes left, where the length is known. */
  get remaining(): number | undefined {
    return this.size === undefined ? undefined : this.size - this.offset;
  }

  fail(cause: string): FormatError {
    return new FormatError(this.name, cause);
  }

  truncated(what: string): FormatError {
    const length = this.size ?? this.#received;
    return this.fail(`the file is truncated, it ends after ${length} bytes, within ${what}`);
  }

  /** Refuses a header whose claim the file's length cannot meet. */
  require(bytes: number, what: string): void {
    if (bytes > (this.remaining ?? Infinity)) throw this.truncated(what);
  }

  /** Brings `count` bytes into the window, with one spare byte after them; false if too few are left. */
  async fill(count: number): Promise<boolean> {
    if (this.available >= count) return true;
    this.buffer.copyWithin(0, this.start, this.end);
    this.end -= this.start;
    this.start = 0;
    while (this.end < count && await this.#pull()) {
      this.buffer = grow(this.buffer, this.end + 2);
      this.end += this.#take(this.buffer.subarray(this.end, this.buffer.length - 1));
    }
    return this.end >= count;
  }

  /** Up to `count` bytes, which stay unread. */
  async peek(count: number): Promise<Uint8Array> {
    await this.fill(count);
    return this.buffer.slice(this.start, Math.min(this.end, this.start + count));
  }

  /** The next bytes, valid until the next call. */
  async readView(count: number, what: string): Promise<DataView> {
    this.require(count, what);
    if (!await this.fill(count)) throw this.truncated(what);
    this.start += count;
    return new DataView(this.buffer.buffer, this.start - count, count);
  }

  /** Fills `target` as far as the file goes, and returns the number of bytes. */
  async readInto(target: Uint8Array): Promise<number> {
    let filled = Math.min(target.length, this.available);
    target.set(this.buffer.subarray(this.start, this.start + filled));
    this.start += filled;
    while (filled < target.length && await this.#pull()) {
      filled += this.#take(target.subarray(filled));
    }
    return filled;
  }

  /** Up to `limit` little-endian elements. Memory is taken only for data that is there. */
  async readUpTo<T extends NumberArray>(type: ArrayType<T>, limit: number): Promise<T> {
    const width = type.BYTES_PER_ELEMENT;
    const left = this.remaining;
    if (left !== undefined) limit = Math.min(limit, Math.floor(left / width));
    let array = largeArray(type, left === undefined ? Math.min(limit, FIRST_CAPACITY) : limit);
    let filled = await this.readInto(new Uint8Array(array.buffer));
    while (filled === array.byteLength && array.length < limit) {
      array = grow(array, array.length + 1, limit);
      filled += await this.readInto(new Uint8Array(array.buffer, filled));
    }
    return array.subarray(0, Math.floor(filled / width)) as T;
  }

  /** Exactly `count` little-endian elements. */
  async readArray<T extends NumberArray>(
    type: ArrayType<T>,
    count: number,
    what: string,
  ): Promise<T> {
    this.require(count * type.BYTES_PER_ELEMENT, what);
    const array = await this.readUpTo(type, count);
    if (array.length < count) throw this.truncated(what);
    return array;
  }

  /** All that is left, in chunks that last until the next. */
  async *rest(): AsyncGenerator<Uint8Array> {
    while (await this.fill(1)) {
      const chunk = this.buffer.subarray(this.start, this.end);
      this.start = this.end;
      yield chunk;
    }
  }

  /** Reads on to the end, where a compressed stream has its checksum; returns the bytes passed. */
  async drain(): Promise<number> {
    let count = 0;
    for await (const chunk of this.rest()) count += chunk.length;
    return count;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #pull(): Promise<boolean> {
    while (this.#pending.length === 0 && !this.ended) {
      this.#controls.signal?.throwIfAborted();
      const next = await this.#chunks.next();
      if (next.done) this.ended = true;
      else {
        this.#pending = next.value;
        const done = this.#received += next.value.length;
        this.#controls.onProgress?.({ stage: "reading", done, total: this.size ?? done });
      }
    }
    return !this.ended;
  }

  #take(target: Uint8Array): number {
    const count = Math.min(target.length, this.#pending.length);
    target.set(this.#pending.subarray(0, count));
    this.#pending = this.#pending.subarray(count);
    return count;
  }
}
