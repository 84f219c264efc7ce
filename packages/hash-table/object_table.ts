import { IntegerTable, type TableOptions, type TableStatus } from "./integer_table.ts";
import type { Key } from "./key.ts";

/**
 * A map from 64-bit integers to values of any type.
 *
 * @example
 * ```ts
 * import { ObjectTable } from "@fermikit/hash-table";
 * import { assertEquals } from "@std/assert";
 *
 * const tasks = new ObjectTable<{ atom: number }>().set(-(2n ** 63n), { atom: 4 });
 * assertEquals([...tasks], [[-(2n ** 63n), { atom: 4 }]]);
 * ```
 */
export class ObjectTable<T> implements Iterable<[Key, T]> {
  /** Where each key's value is in `#values`. */
  readonly #places: IntegerTable;
  readonly #values: (T | undefined)[] = [];
  readonly #freePlaces: number[] = [];

  /** Makes an empty table. */
  constructor(options: TableOptions = {}) {
    this.#places = new IntegerTable(options);
  }

  /** The number of keys. */
  get size(): number {
    return this.#places.size;
  }

  /** The value of a key, if it is there. */
  get(key: Key): T | undefined {
    const place = this.#places.get(key);
    return place === undefined ? undefined : this.#values[place];
  }

  /** Whether a key is there. */
  has(key: Key): boolean {
    return this.#places.has(key);
  }

  /** Adds a key or replaces its value. The table grows as needed. */
  set(key: Key, value: T): this {
    let place = this.#places.get(key);
    if (place === undefined) {
      place = this.#freePlaces.pop() ?? this.#values.length;
      this.#places.set(key, place);
    }
    this.#values[place] = value;
    return this;
  }

  /** Removes a key, and tells whether it was there. Other keys may move to other slots. */
  delete(key: Key): boolean {
    const place = this.#places.get(key);
    if (place === undefined) return false;
    this.#values[place] = undefined;
    this.#freePlaces.push(place);
    return this.#places.delete(key);
  }

  /** The key and value in a slot from 0 to `status().slots − 1`, unless the slot is empty. */
  entryAt(slot: number): [Key, T] | undefined {
    const entry = this.#places.entryAt(slot);
    return entry && [entry[0], this.#values[entry[1]] as T];
  }

  /** The size, the parameters of the hash, and how well it spreads the keys. */
  status(): TableStatus {
    return this.#places.status();
  }

  /** The keys and values in the order of their slots. Add and delete no keys meanwhile. */
  *[Symbol.iterator](): IterableIterator<[Key, T]> {
    for (const [key, place] of this.#places) yield [key, this.#values[place] as T];
  }
}
