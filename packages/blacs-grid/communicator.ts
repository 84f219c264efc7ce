/** The arrays that ranks exchange. Complex numbers travel as interleaved pairs. */
export type NumericArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** The constructor of such an array, such as `Float64Array`. */
export interface NumericArrayType<T extends NumericArray> {
  /** Allocates zeros. */
  new (length: number): T;
  /** Bytes per entry. */
  readonly BYTES_PER_ELEMENT: number;
}

/** How the ranks' numbers combine, entry by entry. */
export type Reduction = "sum" | "max" | "min";

/**
 * A group of ranks that run the same program and exchange arrays. Calls are synchronous.
 *
 * All ranks make the collective calls (everything but `send` and `receive`) in the same order.
 * Arrays that come back may be the ones passed in, where the data did not have to move.
 */
export interface Communicator {
  /** This rank, from 0. */
  readonly rank: number;
  /** The number of ranks. */
  readonly size: number;

  /**
   * Sends an array, which may be reused on return. It needs no matching `receive` to return, so
   * all ranks may send first and receive afterwards. Messages from one rank with one tag (an
   * integer from 0, default 0) arrive in order. A rank may send to itself.
   */
  send(to: number, data: NumericArray, tag?: number): void;
  /** Waits for the next message from a rank with this tag, of whatever length. */
  receive<T extends NumericArray>(from: number, type: NumericArrayType<T>, tag?: number): T;
  /** Waits for the next message into an array of exactly its length. */
  receiveInto(from: number, data: NumericArray, tag?: number): void;

  /** Overwrites `data`, of one length on all ranks, with that of `root`. */
  broadcast(data: NumericArray, root: number): void;
  /** Hands every rank the plain data (objects, arrays, typed arrays, numbers, text) of `root`. */
  broadcastValue<T>(value: T | undefined, root: number): T;
  /** Combines `data` in place on `root`. On other ranks its contents become undefined. */
  reduce(data: NumericArray, reduction: Reduction, root: number): void;
  /** Combines `data` in place, with bit-identical results on all ranks. */
  allReduce(data: NumericArray, reduction: Reduction): void;
  /** Combines one number from each rank. */
  allReduceNumber(value: number, reduction: Reduction): number;
  /** Each rank's array, of any length, on `root`; an empty list elsewhere. */
  gather<T extends NumericArray>(data: T, root: number): T[];
  /** Each rank's plain data on `root`; an empty list elsewhere. */
  gatherValue<T>(value: T, root: number): T[];
  /** Each rank's array, of any length, on all ranks. */
  allGather<T extends NumericArray>(data: T): T[];
  /** Each rank's plain data on all ranks. */
  allGatherValue<T>(value: T): T[];
  /** Sends `parts[r]`, of any length, to rank r, and returns what each rank sent here. */
  allToAll<T extends NumericArray>(parts: readonly T[]): T[];
  /** Returns once all ranks have called it. */
  barrier(): void;
  /** The ranks of the same colour, ordered by key and then by rank. It needs no freeing. */
  split(color: number, key?: number): Communicator;
}
