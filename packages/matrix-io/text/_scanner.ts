// The hot loop: from bytes to correctly rounded doubles, with no strings in between.

import { EXACT_POWERS, MAX_POWER, scaleByPowerOfTen } from "./_powers_of_ten.ts";

/** What a byte is, in `Scanner.kinds`. */
export const WORD = 0, BLANK = 1, BREAK = 2;

const LF = 10, CR = 13, PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48;
const pair = new Float64Array(2);

/** The state of a scan. The byte before `limit` is a separator, and the one at it is readable. */
export class Scanner {
  /** WORD, BLANK or BREAK for each byte value. */
  readonly kinds: Uint8Array = new Uint8Array(256);
  /** A second decimal mark beside the point. */
  mark = POINT;
  at = 0;
  limit = 0;
  /** The line of the byte `at`, and the index of that line's first byte. */
  line = 1;
  lineStart = 0;

  constructor() {
    this.separateAt(" \t\f\v;\x1a");
    this.kinds[LF] = this.kinds[CR] = BREAK;
  }

  separateAt(characters: string): void {
    for (const character of characters) this.kinds[character.charCodeAt(0)] = BLANK;
  }

  /**
   * Reads numbers into `values[count..max)` and their lines into `lines`, and returns the new count.
   * It stops early at `limit`, and before any word that is not a plain number.
   */
  scan(
    bytes: Uint8Array,
    values: Float64Array,
    lines: Int32Array,
    count: number,
    max: number,
  ): number {
    const { kinds, limit, mark } = this;
    let { at, line, lineStart } = this;
    while (count < max && at < limit) {
      let byte = bytes[at];
      const kind = kinds[byte];
      if (kind !== WORD) {
        at++;
        if (kind === BREAK && !(byte === CR && bytes[at] === LF)) {
          line++;
          lineStart = at;
        }
        continue;
      }

      // The value is (head · 10^tailDigits + tail) · 10^exponent, with head below 2⁵³.
      let p = at, head = 0, tail = 0, tailDigits = 0, exponent = 0, digit = 0;
      const negative = byte === MINUS;
      if (negative || byte === PLUS) byte = bytes[++p];
      const first = p;
      for (; (digit = byte - ZERO) >>> 0 < 10; byte = bytes[++p]) head = head * 10 + digit;
      if (p - first > 15) break;
      const hasPoint = byte === POINT || byte === mark;
      if (hasPoint) {
        const point = p;
        for (byte = bytes[++p]; (digit = byte - ZERO) >>> 0 < 10; byte = bytes[++p]) {
          if (head < 9e14) head = head * 10 + digit;
          else {
            tail = (tail * 10 + digit) | 0;
            tailDigits++;
          }
        }
        exponent = point + 1 - p;
        if (p === first + 1 || tailDigits > 9) break;
      } else if (p === first) break;

      if (kinds[byte] === WORD) {
        // E or D, or in Fortran's way no letter before a sign and three digits.
        const hasLetter = (byte | 33) === 101;
        if (hasLetter) byte = bytes[++p];
        const sign = byte === MINUS ? -1 : 1;
        if (byte === MINUS || byte === PLUS) byte = bytes[++p];
        const start = p;
        let power = 0;
        for (; (digit = byte - ZERO) >>> 0 < 10; byte = bytes[++p]) {
          power = (power * 10 + digit) | 0;
        }
        if (p === start || p - start > 4 || kinds[byte] === WORD) break;
        if (!hasLetter && !(hasPoint && p - start === 3)) break;
        exponent += sign < 0 ? 0 - power : power;
      }

      if (tailDigits === 0 && exponent >= -22 && exponent <= 22) {
        if (exponent < 0) head /= EXACT_POWERS[0 - exponent];
        else head *= EXACT_POWERS[exponent];
      } else {
        if (exponent < -MAX_POWER || exponent > MAX_POWER - 25) break;
        pair[0] = head;
        pair[1] = 0;
        if (tailDigits > 0) {
          scaleByPowerOfTen(pair, tailDigits);
          const rest = pair[1] + tail, sum = pair[0] + rest;
          pair[1] = pair[0] - sum + rest;
          pair[0] = sum;
        }
        scaleByPowerOfTen(pair, exponent);
        head = pair[0] + pair[1];
        // Too near the middle of two doubles to tell which is nearer.
        if (head + (pair[0] - head + pair[1]) * 1.000000001 !== head) break;
      }
      values[count] = negative ? -head : head;
      lines[count++] = line;
      at = p;
    }
    this.at = at;
    this.line = line;
    this.lineStart = lineStart;
    return count;
  }
}
