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

/**
 * `array` if it has `needed` elements, else a larger copy. The `promised` length of a header is
 * believed once a sixteenth of it has arrived.
 */
export function grow<T extends NumberArray>(array: T, needed: number, promised = Infinity): T {
  if (needed <= array.length) return array;
  const length = 16 * needed >= promised ? promised : Math.max(needed, 2 * array.length);
  const larger = largeArray(array.constructor as ArrayType<T>, length);
  larger.set(array);
  return larger;
}

/** The first `length` elements, in a buffer of their own unless little would be saved. */
export function trim<T extends NumberArray>(array: T, length: number): T {
  return (length > 0.9 * array.length ? array.subarray(0, length) : array.slice(0, length)) as T;
}
