// The workers' transport: one ring of bytes for each ordered pair of ranks, in shared memory.

import type { Envelope, Inbox, Transport } from "../messaging/_transport.ts";

/** Counters lie a cache line apart, in units of Int32. */
const LINE = 16;
const ENVELOPE_BYTES = 16;
/** Looks at the doorbell before sleeping: some tens of microseconds, about one wake-up. */
const SPINS = 20_000;

/** A power of two: 4 MB, less where all rings together would pass 128 MB. */
function ringBytes(size: number): number {
  return 2 ** Math.max(14, Math.min(22, Math.floor(27 - 2 * Math.log2(size))));
}

/** A doorbell for each rank, and the bytes written and read for each pair. */
function counterBytes(size: number): number {
  return 4 * LINE * (size + 2 * size * size);
}

/** The memory that `size` workers share. Pages are committed as they are first used. */
export function allocateSharedMemory(size: number): SharedArrayBuffer {
  return new SharedArrayBuffer(counterBytes(size) + size * size * ringBytes(size));
}

/** A queue of bytes with one writer and one reader. Its counters wrap at 2³². */
class Ring {
  readonly #counters: Int32Array;
  readonly #bytes: Uint8Array;

  constructor(memory: SharedArrayBuffer, size: number, pair: number) {
    const length = ringBytes(size);
    this.#counters = new Int32Array(memory, 4 * LINE * (size + 2 * pair), 2 * LINE);
    this.#bytes = new Uint8Array(memory, counterBytes(size) + pair * length, length);
  }

  /** Appends a piece of `source` from `start`, and returns its length: 0 if the ring is full. */
  write(source: Uint8Array, start: number): number {
    const written = Atomics.load(this.#counters, 0), capacity = this.#bytes.length;
    const room = capacity - ((written - Atomics.load(this.#counters, LINE)) | 0);
    const at = written & (capacity - 1);
    // Pieces of an eighth let the reader copy one while the next is written.
    const count = Math.min(source.length - start, room, capacity - at, capacity / 8);
    if (count === 0) return 0;
    this.#bytes.set(count === source.length ? source : source.subarray(start, start + count), at);
    Atomics.store(this.#counters, 0, written + count);
    return count;
  }

  /** Moves a piece into `target` at `start`, and returns its length: 0 if the ring is empty. */
  read(target: Uint8Array, start: number): number {
    const read = Atomics.load(this.#counters, LINE), capacity = this.#bytes.length;
    const waiting = (Atomics.load(this.#counters, 0) - read) | 0;
    const at = read & (capacity - 1);
    const count = Math.min(target.length - start, waiting, capacity - at);
    if (count === 0) return 0;
    target.set(this.#bytes.subarray(at, at + count), start);
    Atomics.store(this.#counters, LINE, read + count);
    return count;
  }
}

/** The message that is arriving from one peer: first its envelope, then its bytes. */
interface Arrival {
  readonly ring: Ring;
  readonly header: Uint8Array;
  readonly fields: DataView;
  envelope?: Envelope;
  target: Uint8Array;
  filled: number;
}

/** One worker's side of the rings. */
export class SharedMemoryTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  /** A rank's counter rises whenever a peer gives it bytes or room. */
  readonly #doorbells: Int32Array;
  /** None where ranks share cores, since spinning would hold up the rank that is waited for. */
  readonly #spins: number;
  readonly #outgoing: Ring[];
  readonly #arrivals: Arrival[];
  readonly #header = new Uint8Array(ENVELOPE_BYTES);
  readonly #fields = new DataView(this.#header.buffer);

  constructor(memory: SharedArrayBuffer, rank: number, size: number) {
    this.rank = rank;
    this.size = size;
    this.#doorbells = new Int32Array(memory, 0, LINE * size);
    this.#spins = size <= navigator.hardwareConcurrency ? SPINS : 0;
    const peers = [...Array(size).keys()];
    this.#outgoing = peers.map((to) => new Ring(memory, size, rank * size + to));
    this.#arrivals = peers.map((from) => {
      const ring = new Ring(memory, size, from * size + rank);
      const header = new Uint8Array(ENVELOPE_BYTES);
      return { ring, header, fields: new DataView(header.buffer), target: header, filled: 0 };
    });
  }

  send(to: number, envelope: Envelope, bytes: Uint8Array, inbox: Inbox): void {
    this.#fields.setInt32(0, envelope.context);
    this.#fields.setInt32(4, envelope.tag);
    this.#fields.setFloat64(8, envelope.byteLength);
    this.#write(to, this.#header, inbox);
    this.#write(to, bytes, inbox);
    this.#wake(to);
  }

  poll(inbox: Inbox, wait: boolean): void {
    const seen = Atomics.load(this.#doorbells, LINE * this.rank);
    if (!this.#drain(inbox) && wait) this.#sleep(seen);
  }

  #write(to: number, bytes: Uint8Array, inbox: Inbox): void {
    for (let done = 0; done < bytes.length;) {
      const seen = Atomics.load(this.#doorbells, LINE * this.rank);
      const count = this.#outgoing[to].write(bytes, done);
      done += count;
      if (done === bytes.length) return;
      this.#wake(to);
      // Taking in while the ring is full keeps ranks that all send first from blocking each other.
      if (count === 0 && !this.#drain(inbox)) this.#sleep(seen);
    }
  }

  #drain(inbox: Inbox): boolean {
    let moved = false;
    for (let from = 0; from < this.size; from++) {
      if (!this.#drainOne(from, inbox)) continue;
      moved = true;
      this.#wake(from);
    }
    return moved;
  }

  /** Reads up to the end of one message, so that the next can go straight to its receiver. */
  #drainOne(from: number, inbox: Inbox): boolean {
    const arrival = this.#arrivals[from];
    for (let moved = false;; moved = true) {
      if (arrival.filled < arrival.target.length) {
        const count = arrival.ring.read(arrival.target, arrival.filled);
        if (count === 0) return moved;
        arrival.filled += count;
      } else if (arrival.envelope) {
        inbox.close(from, arrival.envelope, arrival.target);
        arrival.envelope = undefined;
        arrival.target = arrival.header;
        arrival.filled = 0;
        return true;
      } else {
        const { fields } = arrival, byteLength = fields.getFloat64(8);
        arrival.envelope = { context: fields.getInt32(0), tag: fields.getInt32(4), byteLength };
        arrival.target = inbox.open(from, arrival.envelope);
        arrival.filled = 0;
      }
    }
  }

  #wake(rank: number): void {
    Atomics.add(this.#doorbells, LINE * rank, 1);
    // The word after the doorbell says that its rank sleeps.
    if (Atomics.load(this.#doorbells, LINE * rank + 1)) {
      Atomics.notify(this.#doorbells, LINE * rank);
    }
  }

  #sleep(seen: number): void {
    const bell = LINE * this.rank;
    for (let spin = 0; spin < this.#spins; spin++) {
      if (Atomics.load(this.#doorbells, bell) !== seen) return;
    }
    Atomics.store(this.#doorbells, bell + 1, 1);
    Atomics.wait(this.#doorbells, bell, seen);
    Atomics.store(this.#doorbells, bell + 1, 0);
  }
}
