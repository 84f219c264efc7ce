import type { Communicator, NumericArray, NumericArrayType, Reduction } from "../communicator.ts";
import type { Endpoint } from "./_endpoint.ts";
import { bytesOf, decodePlainData, encodePlainData } from "./_plain_data.ts";

/** Collectives share one tag, which users cannot give, because all ranks call them in order. */
const COLLECTIVE = -1;

type ArrayOver = new (buffer: ArrayBufferLike, offset: number, length: number) => NumericArray;

/** The communicator of every transport: collectives as trees and exchanges of messages. */
export class Group implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly #endpoint: Endpoint;
  /** The endpoint's rank of each member. */
  readonly #members: readonly number[];
  readonly #context: number;

  constructor(endpoint: Endpoint, members?: readonly number[], context = 0) {
    this.#endpoint = endpoint;
    this.#members = members ?? Array.from({ length: endpoint.size }, (_, rank) => rank);
    this.#context = context;
    this.rank = this.#members.indexOf(endpoint.rank);
    this.size = this.#members.length;
  }

  send(to: number, data: NumericArray, tag = 0): void {
    this.#send(to, data, checkedTag(tag));
  }

  receive<T extends NumericArray>(from: number, type: NumericArrayType<T>, tag = 0): T {
    return this.#receive(from, type, checkedTag(tag));
  }

  receiveInto(from: number, data: NumericArray, tag = 0): void {
    this.#receiveInto(from, data, checkedTag(tag));
  }

  broadcast(data: NumericArray, root: number): void {
    const { parent, children } = this.#tree(root);
    if (parent !== undefined) this.#receiveInto(parent, data);
    for (const child of children) this.#send(child, data);
  }

  broadcastValue<T>(value: T | undefined, root: number): T {
    const { parent, children } = this.#tree(root);
    if (this.size === 1) return value as T;
    const bytes = parent === undefined ? encodePlainData(value) : this.#receive(parent, Uint8Array);
    for (const child of children) this.#send(child, bytes);
    return parent === undefined ? value as T : decodePlainData<T>(bytes);
  }

  reduce(data: NumericArray, reduction: Reduction, root: number): void {
    checkReduction(reduction);
    const { parent, children } = this.#tree(root);
    children.reverse();
    for (const piece of piecesOf(data)) {
      for (const child of children) this.#combineFrom(child, piece, reduction);
      if (parent !== undefined) this.#send(parent, piece);
    }
  }

  allReduce(data: NumericArray, reduction: Reduction): void {
    checkReduction(reduction);
    if (this.size & (this.size - 1)) {
      this.reduce(data, reduction, 0);
      this.broadcast(data, 0);
      return;
    }
    // Recursive doubling. Partners get the same bits because a + b = b + a exactly.
    for (let bit = 1; bit < this.size; bit *= 2) {
      for (const piece of piecesOf(data)) {
        this.#send(this.rank ^ bit, piece);
        this.#combineFrom(this.rank ^ bit, piece, reduction);
      }
    }
  }

  allReduceNumber(value: number, reduction: Reduction): number {
    checkReduction(reduction);
    if (this.size === 1) return value;
    const data = Float64Array.of(value);
    this.allReduce(data, reduction);
    return data[0];
  }

  gather<T extends NumericArray>(data: T, root: number): T[] {
    if (this.rank === root) return this.#collect(data);
    this.#send(root, data);
    return [];
  }

  gatherValue<T>(value: T, root: number): T[] {
    return this.gather(this.rank === root ? new Uint8Array() : encodePlainData(value), root)
      .map((bytes, from) => from === root ? value : decodePlainData<T>(bytes));
  }

  allGather<T extends NumericArray>(data: T): T[] {
    return this.allToAll(this.#members.map(() => data));
  }

  allGatherValue<T>(value: T): T[] {
    if (this.size === 1) return [value];
    return this.allGather(encodePlainData(value))
      .map((bytes, from) => from === this.rank ? value : decodePlainData<T>(bytes));
  }

  allToAll<T extends NumericArray>(parts: readonly T[]): T[] {
    if (parts.length !== this.size) {
      throw new RangeError(
        `Cannot exchange ${parts.length} parts among ${this.size} ranks: give one for each rank`,
      );
    }
    for (let step = 1; step < this.size; step++) {
      const to = (this.rank + step) % this.size;
      this.#send(to, parts[to]);
    }
    return this.#collect(parts[this.rank]);
  }

  barrier(): void {
    this.allReduceNumber(0, "sum");
  }

  split(color: number, key = 0): Communicator {
    const wishes = this.allGather(Float64Array.of(color, key, this.#endpoint.lastContext));
    // New to every rank here. The colours can share it because they have no rank in common.
    const context = 1 + wishes.reduce((highest, wish) => Math.max(highest, wish[2]), 0);
    this.#endpoint.lastContext = context;
    const ranks = [...wishes.keys()].filter((rank) => wishes[rank][0] === color)
      .sort((a, b) => wishes[a][1] - wishes[b][1] || a - b);
    return new Group(this.#endpoint, ranks.map((rank) => this.#members[rank]), context);
  }

  #member(rank: number): number {
    const member = this.#members[rank];
    if (member !== undefined) return member;
    throw new RangeError(`Cannot reach rank ${rank}: the ranks are 0 to ${this.size - 1}`);
  }

  /** This rank's neighbours in the binomial tree from `root`, the largest subtree first. */
  #tree(root: number): { parent?: number; children: number[] } {
    this.#member(root);
    const place = (this.rank - root + this.size) % this.size;
    const lowestBit = place === 0 ? this.size : place & -place;
    const children: number[] = [];
    for (let bit = 1; bit < lowestBit && place + bit < this.size; bit *= 2) {
      children.unshift((this.rank + bit) % this.size);
    }
    const parent = place === 0 ? undefined : (this.rank - lowestBit + this.size) % this.size;
    return { parent, children };
  }

  #collect<T extends NumericArray>(own: T): T[] {
    return this.#members.map((_, from) =>
      from === this.rank ? own : this.#receive(from, typeOf(own))
    );
  }

  #send(to: number, data: NumericArray, tag = COLLECTIVE): void {
    this.#endpoint.send(this.#member(to), this.#context, tag, bytesOf(data));
  }

  #receive<T extends NumericArray>(from: number, type: NumericArrayType<T>, tag = COLLECTIVE): T {
    const bytes = this.#endpoint.receive(this.#member(from), this.#context, tag);
    // The caller keeps the array, so it gets a buffer of exactly its length.
    const { buffer } = bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
    if (buffer !== bytes.buffer) this.#endpoint.buffers.give(bytes);
    return new (type as unknown as new (buffer: ArrayBufferLike) => T)(buffer);
  }

  #receiveInto(from: number, data: NumericArray, tag = COLLECTIVE): void {
    const into = bytesOf(data);
    const bytes = this.#endpoint.receive(this.#member(from), this.#context, tag, into);
    if (bytes === into) return;
    checkLength(bytes.length, into.length, from);
    into.set(bytes);
    this.#endpoint.buffers.give(bytes);
  }

  #combineFrom(from: number, data: NumericArray, reduction: Reduction): void {
    const bytes = this.#endpoint.receive(this.#member(from), this.#context, COLLECTIVE);
    checkLength(bytes.length, data.byteLength, from);
    const n = data.length, other = new (data.constructor as ArrayOver)(bytes.buffer, 0, n);
    if (reduction === "sum") { for (let i = 0; i < n; i++) data[i] += other[i]; }
    else if (reduction === "max") {
      for (let i = 0; i < n; i++) data[i] = Math.max(data[i], other[i]);
    } else for (let i = 0; i < n; i++) data[i] = Math.min(data[i], other[i]);
    this.#endpoint.buffers.give(bytes);
  }
}

/** Long reductions go piece by piece, in a buffer that stays in cache. The last piece is short. */
function piecesOf(data: NumericArray): NumericArray[] {
  const length = 2 ** 17;
  if (data.length < length) return [data];
  return Array.from(
    { length: Math.floor(data.length / length) + 1 },
    (_, index) => data.subarray(index * length, (index + 1) * length),
  );
}

function typeOf<T extends NumericArray>(data: T): NumericArrayType<T> {
  return data.constructor as unknown as NumericArrayType<T>;
}

function checkReduction(reduction: string): void {
  if (reduction === "sum" || reduction === "max" || reduction === "min") return;
  throw new RangeError(`Cannot reduce by "${reduction}": choose sum, max or min`);
}

function checkedTag(tag: number): number {
  if (tag >= 0 && (tag | 0) === tag) return tag;
  throw new RangeError(`Cannot use the tag ${tag}: give an integer from 0 to 2³¹ − 1`);
}

function checkLength(sent: number, expected: number, from: number): void {
  if (sent === expected) return;
  throw new RangeError(
    `Cannot receive ${sent} bytes from rank ${from} into ${expected}: use arrays of one length`,
  );
}
