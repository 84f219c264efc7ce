// From doubles to bytes with no strings in between.

import { EXACT_POWERS, scaleByPowerOfTen } from "../text/_powers_of_ten.ts";

const CHUNK = 1 << 18;
/** Room past a full chunk, for the line that fills it. */
const SLACK = 256;
const MINUS = 45, POINT = 46, ZERO = 48, LETTER_E = 101;

const pair = new Float64Array(2);
const bits = new Uint32Array(pair.buffer);

/** The four ASCII digits of a number below 10⁴, the first in the lowest byte. */
function fourDigits(number: number): number {
  const hundreds = (number * 5243) >> 19;
  const halves = hundreds | (number - 100 * hundreds) << 16;
  const tens = (halves * 103 >> 10) & 0x000f000f;
  return (tens | (halves - 10 * tens) << 8) + 0x30303030;
}

/** Collects text in chunks. Take the chunk whenever it is `full` after a line. */
export class TextWriter {
  #bytes = new Uint8Array(CHUNK + SLACK);
  #view = new DataView(this.#bytes.buffer);
  #at = 0;

  get full(): boolean {
    return this.#at >= CHUNK;
  }

  /** The text so far, valid until more is written. */
  take(): Uint8Array {
    const chunk = this.#bytes.subarray(0, this.#at);
    this.#at = 0;
    return chunk;
  }

  /** A short ASCII text. */
  text(text: string): void {
    for (let k = 0; k < text.length; k++) this.#bytes[this.#at++] = text.charCodeAt(k);
  }

  /** A 32-bit integer, then the byte `after`. */
  integer(value: number, after: number): void {
    const bytes = this.#bytes;
    let at = this.#at, rest = value | 0;
    if (rest < 0) {
      bytes[at++] = MINUS;
      rest = 0 - rest;
    }
    for (let bound = 10; bound <= rest; bound *= 10) at++;
    bytes[at + 1] = after;
    this.#at = at + 2;
    do {
      const tenth = (rest / 10) | 0;
      bytes[at--] = ZERO + rest - 10 * tenth;
      rest = tenth;
    } while (rest > 0);
  }

  /** `values[index]` with enough digits to read back exactly, then the byte `after`. */
  real(values: Float64Array, index: number, after: number): void {
    const value = values[index], size = Math.abs(value);
    if (size < 1e9 && Math.floor(size) === size) return this.integer(value, after);
    if (!(size > 1e-250 && size < 1e250)) return this.text(value + String.fromCharCode(after));

    // The 17 digits are high · 10⁸ + low. The binary exponent gives the decimal one, or one less.
    pair[0] = size;
    let exponent = (((bits[1] >>> 20) - 1023) * 78913 >> 18) - 1, high = 0, low = 0;
    do {
      pair[0] = size;
      pair[1] = 0;
      scaleByPowerOfTen(pair, 16 - ++exponent);
      high = Math.floor(pair[0] * 1e-8);
      low = pair[0] - high * 1e8 + Math.floor(pair[1] + 0.5);
      const carry = low < 0 ? -1 : low >= 1e8 ? 1 : 0;
      high += carry;
      low -= carry * 1e8;
    } while (high >= 1e9);
    if (high < 1e8) return this.text(value + String.fromCharCode(after));

    // 15 digits where they read back the same, so that 0.1 is not written as 0.10000000000000001.
    const rounded = (((low | 0) + 50) / 100 | 0) * 100;
    if (Math.abs(rounded - low) < 12 && rounded < 1e8 && exponent >= -8 && exponent <= 14) {
      if ((high * 1e6 + rounded / 100) / EXACT_POWERS[14 - exponent] === size) low = rounded;
    }

    const bytes = this.#bytes, view = this.#view;
    let at = this.#at;
    bytes[at] = MINUS;
    at += +(value < 0);
    const first = (high | 0) / 1e8 | 0, middle = (high | 0) - first * 1e8, last = low | 0;
    bytes[at] = ZERO + first;
    bytes[at + 1] = POINT;
    view.setInt32(at + 2, fourDigits(middle / 1e4 | 0), true);
    view.setInt32(at + 6, fourDigits(middle % 1e4), true);
    view.setInt32(at + 10, fourDigits(last / 1e4 | 0), true);
    view.setInt32(at + 14, fourDigits(last % 1e4), true);
    at += 18;
    while (bytes[at - 1] === ZERO) at--;
    if (bytes[at - 1] === POINT) at--;
    bytes[at] = exponent === 0 ? after : LETTER_E;
    this.#at = at + 1;
    if (exponent !== 0) this.integer(exponent, after);
  }
}
