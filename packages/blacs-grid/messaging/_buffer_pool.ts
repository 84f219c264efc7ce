/** Shorter arrays come cheaply from the allocator, and longer ones are not worth holding on to. */
const SHORTEST = 1024, LONGEST = 2 ** 24;
const MOST_KEPT = 4;

/** A few buffers of finished messages, which spare later ones the page faults of fresh memory. */
export class BufferPool {
  /** By rising length. */
  readonly #free: ArrayBuffer[] = [];

  /** Bytes with arbitrary contents, at the start of a buffer that may be longer. */
  take(length: number): Uint8Array {
    if (length < SHORTEST || length > LONGEST) return new Uint8Array(new ArrayBuffer(length));
    const fit = this.#free.findIndex((free) => free.byteLength >= length);
    if (fit >= 0) return new Uint8Array(this.#free.splice(fit, 1)[0], 0, length);
    // A power of two also serves the next messages of a loop whose messages grow.
    return new Uint8Array(new ArrayBuffer(2 ** Math.ceil(Math.log2(length))), 0, length);
  }

  /** Takes back bytes that nothing else refers to. */
  give({ buffer }: Uint8Array): void {
    if (buffer.byteLength < SHORTEST || buffer.byteLength > LONGEST) return;
    this.#free.push(buffer as ArrayBuffer);
    this.#free.sort((a, b) => a.byteLength - b.byteLength);
    if (this.#free.length > MOST_KEPT) this.#free.shift();
  }
}
