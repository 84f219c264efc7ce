import { largeArray } from "@fermikit/kernels/internal";
import { ModularHash } from "./_hash.ts";
import { highWord, joinWords, type Key, lowWord } from "./key.ts";

/** How a table starts. */
export interface TableOptions {
  /** How many keys it takes before it first grows. At most 400 million. */
  readonly capacity?: number;
}

/** The present state of a table. */
export interface TableStatus {
  /** The number of keys. */
  readonly size: number;
  /** The number of slots: n in the hash (k·p) mod n. */
  readonly slots: number;
  /** The prime p ≥ n of the hash. */
  readonly prime: number;
  /** The slots that finding a stored key visits on average; 1 when nothing collides. */
  readonly meanProbes: number;
}

const MAX_KEYS = 400_000_000;
const MAX_LOAD = 0.7;
/** Random keys lie 1.2 slots from home at the highest load. Beyond this, n suits the keys badly. */
const MAX_MEAN_DISPLACEMENT = 3;
/** How often another n is tried between two doublings. */
const MAX_RETRIES = 8;
/** Slots that are moved together when the table grows. */
const BATCH = 256;
const moving = /* @__PURE__ */ new Int32Array(BATCH), homes = /* @__PURE__ */ new Int32Array(BATCH);

/**
 * A map from 64-bit integers to signed 32-bit integers, at 12 bytes a slot.
 *
 * @example
 * ```ts
 * import { IntegerTable } from "@fermikit/hash-table";
 * import { assertEquals } from "@std/assert";
 *
 * const table = new IntegerTable().set(-3, 10).set(2n ** 62n, 20);
 * assertEquals([table.get(-3n), table.get(2n ** 62n), table.get(4)], [10, 20, undefined]);
 * ```
 */
export class IntegerTable implements Iterable<[Key, number]> {
  #hash: ModularHash;
  /** High word, low word and value of each slot. Zero words mean empty, except in `#zeroSlot`. */
  #cells: Int32Array;
  #zeroSlot = -1;
  #size = 0;
  #capacity = 0;
  /** The sum over the keys of their distance from their home slot. */
  #displacement = 0;
  #retries = 0;

  /** Makes an empty table. */
  constructor(options: TableOptions = {}) {
    const { capacity = 4 } = options;
    this.#hash = hashFor(capacity);
    this.#cells = emptyCells(this.#hash);
    this.#capacity = capacity;
  }

  /** The number of keys. */
  get size(): number {
    return this.#size;
  }

  /** The value of a key, if it is there. */
  get(key: Key): number | undefined {
    const slot = this.#find(highWord(key), lowWord(key));
    return slot < 0 ? undefined : this.#cells[3 * slot + 2];
  }

  /** Whether a key is there. */
  has(key: Key): boolean {
    return this.#find(highWord(key), lowWord(key)) >= 0;
  }

  /** Adds a key or replaces its value. The table grows as needed. */
  set(key: Key, value: number): this {
    if ((value | 0) !== value) {
      throw new RangeError(`Cannot store ${value}: give a 32-bit integer, or use an ObjectTable`);
    }
    const high = highWord(key), low = lowWord(key);
    if (this.#size >= this.#capacity && this.#find(high, low) < 0) this.#grow();
    this.#put(this.#hash.home(high, low), high, low, value);
    while (
      this.#displacement > MAX_MEAN_DISPLACEMENT * this.#size + 64 && this.#retries < MAX_RETRIES
    ) {
      this.#retries++;
      this.#rehash(new ModularHash(Math.ceil(1.01 * this.#hash.slots)));
    }
    return this;
  }

  /** Removes a key, and tells whether it was there. Other keys may move to other slots. */
  delete(key: Key): boolean {
    let hole = this.#find(highWord(key), lowWord(key));
    if (hole < 0) return false;
    const cells = this.#cells, n = this.#hash.slots;
    this.#displacement -= this.#distanceFromHome(hole);
    if (hole === this.#zeroSlot) this.#zeroSlot = -1;
    // Later keys of the run move up, unless that would put them before their home.
    for (let slot = (hole + 1) % n; this.#isUsed(slot); slot = (slot + 1) % n) {
      const step = (slot - hole + n) % n;
      if (step > this.#distanceFromHome(slot)) continue;
      cells.copyWithin(3 * hole, 3 * slot, 3 * slot + 3);
      if (slot === this.#zeroSlot) this.#zeroSlot = hole;
      this.#displacement -= step;
      hole = slot;
    }
    cells.fill(0, 3 * hole, 3 * hole + 3);
    this.#size--;
    return true;
  }

  /** The key and value in a slot from 0 to `status().slots − 1`, unless the slot is empty. */
  entryAt(slot: number): [Key, number] | undefined {
    const cells = this.#cells, n = this.#hash.slots;
    if (!Number.isInteger(slot) || slot < 0 || slot >= n) {
      throw new RangeError(`Cannot read slot ${slot}: choose one from 0 to ${n - 1}`);
    }
    if (!this.#isUsed(slot)) return undefined;
    return [joinWords(cells[3 * slot], cells[3 * slot + 1]), cells[3 * slot + 2]];
  }

  /** The size, the parameters of the hash, and how well it spreads the keys. */
  status(): TableStatus {
    const { slots, prime } = this.#hash;
    const meanProbes = 1 + this.#displacement / Math.max(1, this.#size);
    return { size: this.#size, slots, prime, meanProbes };
  }

  /** The keys and values in the order of their slots. Add and delete no keys meanwhile. */
  *[Symbol.iterator](): IterableIterator<[Key, number]> {
    for (let slot = 0; slot < this.#hash.slots; slot++) {
      if (this.#isUsed(slot)) yield this.entryAt(slot)!;
    }
  }

  #isUsed(slot: number): boolean {
    return (this.#cells[3 * slot] | this.#cells[3 * slot + 1]) !== 0 || slot === this.#zeroSlot;
  }

  #distanceFromHome(slot: number): number {
    const distance = slot - this.#hash.home(this.#cells[3 * slot], this.#cells[3 * slot + 1]);
    return distance < 0 ? distance + this.#hash.slots : distance;
  }

  /** The slot of a key, or the complement (~) of the empty slot that ends its search. */
  #find(high: number, low: number): number {
    return this.#probe(this.#hash.home(high, low), high, low);
  }

  #probe(home: number, high: number, low: number): number {
    const cells = this.#cells, n = this.#hash.slots;
    for (let slot = home;; slot = slot + 1 === n ? 0 : slot + 1) {
      const foundHigh = cells[3 * slot], foundLow = cells[3 * slot + 1];
      if ((foundHigh | foundLow) === 0 && slot !== this.#zeroSlot) return ~slot;
      if (foundLow === low && foundHigh === high) return slot;
    }
  }

  #put(home: number, high: number, low: number, value: number): void {
    const cells = this.#cells;
    let slot = this.#probe(home, high, low);
    if (slot < 0) {
      slot = ~slot;
      cells[3 * slot] = high;
      cells[3 * slot + 1] = low;
      if ((high | low) === 0) this.#zeroSlot = slot;
      this.#displacement += slot < home ? slot - home + this.#hash.slots : slot - home;
      this.#size++;
    }
    cells[3 * slot + 2] = value;
  }

  #grow(): void {
    const capacity = Math.max(this.#size + 1, Math.min(2 * this.#size, MAX_KEYS));
    this.#rehash(hashFor(capacity));
    this.#capacity = capacity;
    this.#retries = 0;
  }

  #rehash(hash: ModularHash): void {
    const old = this.#cells, zeroAt = 3 * this.#zeroSlot;
    this.#cells = emptyCells(hash);
    this.#hash = hash;
    this.#zeroSlot = -1;
    this.#size = this.#displacement = 0;
    for (let start = 0; start < old.length; start += 3 * BATCH) {
      this.#moveBatch(old, start, Math.min(old.length, start + 3 * BATCH), zeroAt);
    }
  }

  /**
   * Each move misses the cache. Touching the new homes first, in a loop without a branch on what is
   * there, lets the processor wait for many of them at once.
   */
  #moveBatch(old: Int32Array, start: number, end: number, zeroAt: number): void {
    const cells = this.#cells, hash = this.#hash;
    let count = 0;
    for (let at = start; at < end; at += 3) {
      moving[count] = at;
      count += Number((old[at] | old[at + 1]) !== 0) | Number(at === zeroAt);
    }
    for (let k = 0; k < count; k++) homes[k] = hash.home(old[moving[k]], old[moving[k] + 1]);
    for (let k = 0; k < count; k++) cells[3 * homes[k]] |= 0;
    for (let k = 0; k < count; k++) {
      const at = moving[k];
      this.#put(homes[k], old[at], old[at + 1], old[at + 2]);
    }
  }
}

/** Writing the zeros maps each page once; reading first, as probing does, would map it twice. */
function emptyCells({ slots }: ModularHash): Int32Array {
  return largeArray(Int32Array, 3 * slots).fill(0);
}

function hashFor(capacity: number): ModularHash {
  if (!Number.isInteger(capacity) || capacity < 0 || capacity > MAX_KEYS) {
    throw new RangeError(`Cannot make room for ${capacity} keys: a table holds 0 to ${MAX_KEYS}`);
  }
  return new ModularHash(Math.ceil(capacity / MAX_LOAD) + 1);
}
