import { largeArray } from "@fermikit/kernels/internal";

/** The arrays that readers fill. */
export type NumberArray = Uint8Array | Int32Array | Float32Array | Float64Array;

/** The constructor of such an array. */
export interface ArrayType<T> {
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Elements allocated at first when the file's length cannot vouch for a count. */
export const FIRST_CAPACITY = 1 << 14;

/** A copy with room for at least `needed` elements and at most `limit`; `array` if it has room. */
export function grow<T extends NumberArray>(array: T, needed: number, limit = Infinity): T {
  if (needed <= array.length) return array;
  const length = Math.min(limit, Math.max(needed, 2 * array.length));
  const larger = largeArray(array.constructor as ArrayType<T>, length);
  larger.set(array);
  return larger;
}

/** The first `length` elements, in a buffer of their own unless little would be saved. */
export function trim<T extends NumberArray>(array: T, length: number): T {
  return (length > 0.9 * array.length ? array.subarray(0, length) : array.slice(0, length)) as T;
}
