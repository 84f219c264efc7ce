import { BufferPool } from "../messaging/_buffer_pool.ts";
import type { Envelope, Inbox, Transport } from "../messaging/_transport.ts";
import type { MpiLibrary } from "./_library.ts";

const HEADER_TAG = 0, BODY_TAG = 1;
/** Sender, context, tag and length. */
const HEADER_BYTES = 20;
/** Shorter messages travel with their header, within MPI's eager limit. */
const INLINE_BYTES = 3072;
/** MPI counts in 32-bit integers, so longer messages are split. */
const PIECE_BYTES = 2 ** 30;
/** Polls before the core is offered to ranks that may share it. */
const SPINS = 64;

/** Messages over MPI's non-blocking sends. */
export class MpiTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  readonly #mpi: MpiLibrary;
  readonly #header = new Uint8Array(HEADER_BYTES + INLINE_BYTES);
  readonly #fields = new DataView(this.#header.buffer);
  readonly #buffers = new BufferPool();
  /** Sends under way, with the copies that MPI reads from. */
  #pending: { request: Uint8Array; bytes: Uint8Array }[] = [];

  constructor(mpi: MpiLibrary) {
    this.#mpi = mpi;
    this.rank = mpi.rank;
    this.size = mpi.size;
  }

  send(to: number, { context, tag, byteLength }: Envelope, bytes: Uint8Array): void {
    const inline = byteLength <= INLINE_BYTES;
    const header = new Uint8Array(new ArrayBuffer(HEADER_BYTES + (inline ? byteLength : 0)));
    const fields = new DataView(header.buffer);
    fields.setInt32(0, this.rank);
    fields.setInt32(4, context);
    fields.setInt32(8, tag);
    fields.setFloat64(12, byteLength);
    if (inline) header.set(bytes, HEADER_BYTES);
    // Copying comes first, so that a failure to allocate leaves no header without its body.
    if (!inline) this.#releaseFinished();
    const body = inline ? [] : pieces(bytes).map((piece) => {
      const copy = this.#buffers.take(piece.length);
      copy.set(piece);
      return copy;
    });
    this.#start(header, to, HEADER_TAG);
    for (const piece of body) this.#start(piece, to, BODY_TAG);
  }

  poll(inbox: Inbox, wait: boolean): void {
    for (let spin = 0; !this.#mpi.hasMessage(HEADER_TAG); spin++) {
      if (!wait) return;
      if (spin >= SPINS) this.#mpi.yieldCore();
    }
    this.#mpi.receive(this.#header, "any", HEADER_TAG);
    const fields = this.#fields, from = fields.getInt32(0), byteLength = fields.getFloat64(12);
    const envelope = { context: fields.getInt32(4), tag: fields.getInt32(8), byteLength };
    const bytes = inbox.open(from, envelope);
    if (byteLength <= INLINE_BYTES) {
      bytes.set(this.#header.subarray(HEADER_BYTES, HEADER_BYTES + byteLength));
    } else {
      for (const piece of pieces(bytes)) this.#mpi.receive(piece, from, BODY_TAG);
    }
    inbox.close(from, envelope, bytes);
    this.#releaseFinished();
  }

  /** Waits until MPI has taken all that was sent. */
  flush(): void {
    while (this.#pending.length > 0) this.#releaseFinished();
  }

  #start(bytes: Uint8Array, to: number, tag: number): void {
    const request = this.#mpi.startSend(bytes, to, tag);
    if (this.#mpi.isFinished(request)) this.#buffers.give(bytes);
    else this.#pending.push({ request, bytes });
  }

  #releaseFinished(): void {
    if (this.#pending.length === 0) return;
    this.#pending = this.#pending.filter(({ request, bytes }) => {
      const finished = this.#mpi.isFinished(request);
      if (finished) this.#buffers.give(bytes);
      return !finished;
    });
  }
}

function pieces(bytes: Uint8Array): Uint8Array[] {
  return Array.from(
    { length: Math.ceil(bytes.length / PIECE_BYTES) },
    (_, index) => bytes.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
  );
}
