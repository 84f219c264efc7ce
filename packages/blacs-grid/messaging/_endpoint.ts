import { BufferPool } from "./_buffer_pool.ts";
import { describeFailure, type ErrorOptions, type Failure, reviveFailure } from "./failure.ts";
import { decodePlainData, encodePlainData } from "./_plain_data.ts";
import type { Envelope, Inbox, Transport } from "./_transport.ts";

/** The context of the last message that a rank sends in a run. It holds its failure, if any. */
const ENDING = -1;

/** Unwinds a rank's program after another rank has failed. */
class PeerFailedError extends Error {}

/** What one peer has sent during one run and this rank has not yet taken. */
interface Mail {
  /** Messages by context and tag, oldest first. */
  readonly queues: Map<string, Uint8Array[]>;
  ended: boolean;
  failure?: Failure;
}

const emptyMail = (): Mail => ({ queues: new Map(), ended: false });
const queueKey = (context: number, tag: number): string => `${context}:${tag}`;

/**
 * One rank's end of a transport: it matches messages to receives, and ends each run with a
 * handshake in which the ranks agree on success or on one error.
 */
export class Endpoint implements Inbox {
  /** The highest context that a communicator of this rank has. */
  lastContext = 0;
  /** Where messages wait that arrive before their receive. */
  readonly buffers: BufferPool = new BufferPool();
  readonly #transport: Transport;
  /** By peer: this run's mail, then that of later runs, which a quicker peer may have begun. */
  readonly #mail: Mail[][];
  #peerFailed = false;
  /** The array of the receive that is waiting, so that its message needs no second copy. */
  #posted?: { from: number; key: string; into: Uint8Array };

  constructor(transport: Transport) {
    this.#transport = transport;
    this.#mail = Array.from({ length: transport.size }, () => [emptyMail()]);
  }

  get rank(): number {
    return this.#transport.rank;
  }

  get size(): number {
    return this.#transport.size;
  }

  send(to: number, context: number, tag: number, bytes: Uint8Array): void {
    const envelope = { context, tag, byteLength: bytes.length };
    if (to === this.rank) this.close(to, envelope, bytes.slice());
    else this.#transport.send(to, envelope, bytes, this);
  }

  /** The next matching message: `into` itself where it could be written there directly. */
  receive(from: number, context: number, tag: number, into?: Uint8Array): Uint8Array {
    const key = queueKey(context, tag);
    const mail = this.#mail[from][0];
    this.#posted = into && { from, key, into };
    try {
      for (;;) {
        const queue = mail.queues.get(key);
        if (queue) {
          if (queue.length === 1) mail.queues.delete(key);
          return queue.shift()!;
        }
        if (this.#peerFailed) throw new PeerFailedError();
        if (mail.ended || from === this.rank) {
          throw new Error(
            `Cannot receive on rank ${this.rank}: rank ${from} sends no such message, ` +
              "check that all ranks make the same collective calls",
          );
        }
        this.#transport.poll(this, true);
      }
    } finally {
      this.#posted = undefined;
    }
  }

  /** Lets a rank that computes for long notice that another has failed. */
  checkPeers(): void {
    this.#transport.poll(this, false);
    if (this.#peerFailed) throw new PeerFailedError();
  }

  /** Runs this rank's part of a program. If any rank throws, all throw the lowest one's error. */
  async run<T>(program: () => T | Promise<T>, options?: ErrorOptions): Promise<T> {
    let result: T | undefined, thrown: unknown, own: Failure | undefined;
    try {
      result = await program();
    } catch (error) {
      thrown = error;
      if (!this.#peerFailed || !(error instanceof PeerFailedError)) own = describeFailure(error);
    }
    const failures = this.#exchangeEndings(own);
    const first = failures.findIndex((failure) => failure !== undefined);
    if (first < 0) return result as T;
    throw first === this.rank ? thrown : reviveFailure(failures[first]!, options);
  }

  open(from: number, { context, tag, byteLength }: Envelope): Uint8Array {
    const posted = this.#posted;
    if (posted?.from === from && posted.key === queueKey(context, tag)) {
      const isNext = this.#mail[from].length === 1 && !this.#mail[from][0].queues.has(posted.key);
      if (isNext && posted.into.length === byteLength) return posted.into;
    }
    return this.buffers.take(byteLength);
  }

  close(from: number, { context, tag }: Envelope, bytes: Uint8Array): void {
    const runs = this.#mail[from], mail = runs.at(-1)!;
    if (context === ENDING) {
      mail.ended = true;
      mail.failure = decodePlainData<Failure | undefined>(bytes);
      if (mail.failure && runs.length === 1) this.#peerFailed = true;
      runs.push(emptyMail());
      return;
    }
    const key = queueKey(context, tag), queue = mail.queues.get(key);
    if (queue) queue.push(bytes);
    else mail.queues.set(key, [bytes]);
  }

  #exchangeEndings(own: Failure | undefined): (Failure | undefined)[] {
    const bytes = encodePlainData(own);
    for (let to = 0; to < this.size; to++) this.send(to, ENDING, 0, bytes);
    for (const runs of this.#mail) while (!runs[0].ended) this.#transport.poll(this, true);
    const failures = this.#mail.map((runs) => runs.shift()!.failure);
    this.#peerFailed = this.#mail.some((runs) => runs[0].failure !== undefined);
    return failures;
  }
}
