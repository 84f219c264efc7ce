/** A priority queue of the integers below a capacity. Among equal keys, recent ones tend to win. */
export class MaxHeap {
  size = 0;
  readonly #items: Int32Array;
  readonly #keys: Int32Array;
  /** Each item's slot, from 1; 0 while it is absent. */
  readonly #slots: Int32Array;

  constructor(capacity: number) {
    this.#items = new Int32Array(capacity + 1);
    this.#keys = new Int32Array(capacity + 1);
    this.#slots = new Int32Array(capacity);
  }

  /** Adds an item that is absent. */
  push(item: number, key: number): void {
    this.#rise(++this.size, item, key);
  }

  /** Adds a positive amount to the key of an item, if it is present. */
  raise(item: number, amount: number): void {
    const slot = this.#slots[item];
    if (slot > 0) this.#rise(slot, item, this.#keys[slot] + amount);
  }

  /** Removes and returns an item of the largest key. */
  pop(): number {
    const items = this.#items, keys = this.#keys, slots = this.#slots;
    const top = items[1], item = items[this.size], key = keys[this.size], size = --this.size;
    let slot = 1;
    for (let child = 2; child <= size; slot = child, child *= 2) {
      if (child < size && keys[child + 1] > keys[child]) child++;
      if (keys[child] < key) break;
      keys[slot] = keys[child];
      slots[items[slot] = items[child]] = slot;
    }
    keys[slot] = key;
    slots[items[slot] = item] = slot;
    slots[top] = 0;
    return top;
  }

  clear(): void {
    for (; this.size > 0; this.size--) this.#slots[this.#items[this.size]] = 0;
  }

  #rise(slot: number, item: number, key: number): void {
    const items = this.#items, keys = this.#keys, slots = this.#slots;
    for (; slot > 1 && keys[slot >> 1] <= key; slot >>= 1) {
      keys[slot] = keys[slot >> 1];
      slots[items[slot] = items[slot >> 1]] = slot;
    }
    keys[slot] = key;
    slots[items[slot] = item] = slot;
  }
}
