/**
 * A signed 64-bit integer: a number while it is a safe integer, or a bigint. `5` and `5n` are the
 * same key. Tables hand back numbers wherever those are exact.
 */
export type Key = number | bigint;

const WORD = 2 ** 32;

/** The upper 32 bits of a key. It checks the key, so call it before {@linkcode lowWord}. */
export function highWord(key: Key): number {
  return Number.isSafeInteger(key) ? Math.floor((key as number) / WORD) | 0 : highWordOfBig(key);
}

/** The lower 32 bits of a key, as a signed integer. */
export function lowWord(key: Key): number {
  return typeof key === "number" ? key | 0 : Number(BigInt.asIntN(32, key));
}

/** The key with these words. */
export function joinWords(high: number, low: number): Key {
  const key = high * WORD + (low >>> 0);
  return Number.isSafeInteger(key) ? key : (BigInt(high) << 32n) + BigInt(low >>> 0);
}

function highWordOfBig(key: Key): number {
  if (typeof key !== "bigint" || BigInt.asIntN(64, key) !== key) {
    throw new RangeError(
      `Cannot use ${key} as a key: give a safe integer, or a bigint from -2^63 to 2^63 - 1`,
    );
  }
  return Number(key >> 32n);
}
