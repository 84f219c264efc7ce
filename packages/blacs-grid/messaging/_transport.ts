/** What precedes the bytes of a message. */
export interface Envelope {
  /** The communicator that it belongs to. */
  readonly context: number;
  readonly tag: number;
  readonly byteLength: number;
}

/** Where a transport puts what arrives. */
export interface Inbox {
  /** The place for the bytes of a message that starts to arrive. */
  open(from: number, envelope: Envelope): Uint8Array;
  /** Marks that message as whole. */
  close(from: number, envelope: Envelope, bytes: Uint8Array): void;
}

/** Moves bytes between ranks, in order for each pair. Everything else is built on this. */
export interface Transport {
  readonly rank: number;
  readonly size: number;
  /** Sends to another rank. If it has to wait for room, it keeps filling the inbox. */
  send(to: number, envelope: Envelope, bytes: Uint8Array, inbox: Inbox): void;
  /** Takes in what has arrived; with `wait`, it waits until something has. */
  poll(inbox: Inbox, wait: boolean): void;
}
