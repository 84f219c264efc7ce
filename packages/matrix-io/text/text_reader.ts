import { largeArray } from "@fermikit/kernels/internal";
import { MAX_LINE } from "../_limits.ts";
import { FIRST_CAPACITY, grow, trim } from "../bytes/_grow.ts";
import type { ByteReader } from "../bytes/byte_reader.ts";
import { FormatError, quote } from "../format_error.ts";
import { BREAK, Scanner, WORD } from "./_scanner.ts";
import { parseNumber, splitFields, whyNotNumber } from "./_spelling.ts";

const LF = 10, CR = 13;
/** Each starts a comment among numbers. */
export const COMMENTS = "#%!";
/** Numbers scanned at a time: few enough to stay in the first-level cache. */
export const BATCH = 2048;

/** Reads text by lines or as a stream of numbers, and knows where it is. */
export class TextReader {
  /** The name of the file. */
  readonly name: string;
  /** The line last read, from 1. */
  line = 0;
  /** The last word of the file, once it is reached, if no blank or line ending follows it. */
  unterminated?: string;

  readonly #bytes: ByteReader;
  readonly #scanner = new Scanner();
  readonly #decoder = new TextDecoder();
  readonly #decimalComma: boolean;
  #lastLine = "";
  /** Numbers that are due before the next word, and how often each is repeated. */
  #queue: { value: number; repeats: number }[] = [];

  /** @ignore */
  constructor(bytes: ByteReader, options: { readonly decimalComma?: boolean } = {}) {
    this.name = bytes.name;
    this.#bytes = bytes;
    this.#decimalComma = options.decimalComma ?? false;
    if (this.#decimalComma) this.#scanner.mark = 44;
    this.#scanner.at = this.#scanner.limit = this.#scanner.lineStart = bytes.start;
  }

  /** Bytes left, where the length of the file is known. */
  get remaining(): number | undefined {
    this.#bytes.start = this.#scanner.at;
    return this.#bytes.remaining;
  }

  /** An error at the line last read. */
  fail(cause: string): FormatError {
    return new FormatError(this.name, cause, { line: this.line || undefined });
  }

  /** From now on these characters separate numbers too. */
  separateAt(characters: string): void {
    this.#scanner.separateAt(characters);
  }

  /** The rest of the current line, without its ending; undefined at the end of the file. */
  async readLine(): Promise<string | undefined> {
    const end = await this.#findLineEnd();
    if (end === undefined) return undefined;
    const scanner = this.#scanner, { buffer } = this.#bytes;
    this.#lastLine = this.#decoder.decode(buffer.subarray(scanner.at, end));
    scanner.at = scanner.lineStart = end + (buffer[end] === CR && buffer[end + 1] === LF ? 2 : 1);
    this.line = scanner.line++;
    return this.#lastLine;
  }

  /** The words of the next line that has any. Each of `comments` starts a comment. */
  async readFields(comments = "#"): Promise<string[] | undefined> {
    for (let line; (line = await this.readLine()) !== undefined;) {
      const fields = splitFields(line, comments);
      if (fields.length > 0) return fields;
    }
  }

  /** The rest of the current line, which stays unread. */
  async peekLine(): Promise<string | undefined> {
    const end = await this.#findLineEnd();
    if (end !== undefined) {
      return this.#decoder.decode(this.#bytes.buffer.subarray(this.#scanner.at, end));
    }
  }

  /** The value of a word of the line last read. */
  number(field: string): number {
    const value = parseNumber(field, this.#decimalComma);
    if (Number.isFinite(value)) return value;
    const position = this.#lastLine.indexOf(field) + 1 || undefined;
    throw new FormatError(this.name, whyNotNumber(field), { line: this.line, position });
  }

  /** The value of a word of the line last read, which must be whole. */
  integer(field: string): number {
    const value = this.number(field);
    if (!Number.isInteger(value)) throw this.fail(`${quote(field)} is not an integer`);
    return value;
  }

  /** The first character of the next word, after blanks and comments; undefined at the end. */
  async peek(): Promise<string | undefined> {
    const scanner = this.#scanner;
    while (this.#queue.length === 0) {
      if (scanner.at >= scanner.limit && !await this.#refill()) return undefined;
      const byte = this.#bytes.buffer[scanner.at], character = String.fromCharCode(byte);
      if (scanner.kinds[byte] === BREAK || COMMENTS.includes(character)) await this.readLine();
      else if (scanner.kinds[byte] === WORD || character === "(") return character;
      else scanner.at++;
    }
    return "0";
  }

  /**
   * Reads numbers into `values[count..max)` and their line numbers into `lines`, passing over
   * comments. Returns the new count, which is below `max` only at the end of the file.
   */
  async scan(values: Float64Array, lines: Int32Array, count: number, max: number): Promise<number> {
    const scanner = this.#scanner;
    while (count < max) {
      const due = this.#queue[0];
      if (due) {
        values[count] = due.value;
        lines[count++] = scanner.line;
        if (--due.repeats === 0) this.#queue.shift();
        continue;
      }
      count = scanner.scan(this.#bytes.buffer, values, lines, count, max);
      if (count === max) break;
      if (scanner.at >= scanner.limit) {
        if (!await this.#refill()) break;
      } else if (COMMENTS.includes(String.fromCharCode(this.#bytes.buffer[scanner.at]))) {
        await this.readLine();
      } else this.#queueWord();
    }
    if (count > 0) this.line = lines[count - 1];
    return count;
  }

  /** Up to `limit` numbers, whatever lines they are on. */
  async readUpTo(limit: number): Promise<Float64Array> {
    const most = this.remaining === undefined ? FIRST_CAPACITY : Math.ceil(this.remaining / 2);
    let values = largeArray(Float64Array, Math.min(limit, most));
    const lines = new Int32Array(Math.min(limit, BATCH));
    let count = 0;
    for (let more = true; more && count < limit;) {
      values = grow(values, count + 1, limit);
      const max = Math.min(BATCH, values.length - count);
      const found = await this.scan(values.subarray(count), lines, 0, max);
      count += found;
      more = found === max;
    }
    return trim(values, count);
  }

  /** Exactly `count` numbers, whatever lines they are on. */
  async readNumbers(count: number, what = "numbers"): Promise<Float64Array> {
    const values = await this.readUpTo(count);
    if (values.length === count) return values;
    throw this.fail(`the file is truncated, it ends after ${values.length} of ${count} ${what}`);
  }

  /** The index of the current line's ending, once all of the line is in the window. */
  async #findLineEnd(): Promise<number | undefined> {
    let length = 0;
    do {
      const { buffer } = this.#bytes, { at, limit, kinds } = this.#scanner;
      while (at + length < limit && kinds[buffer[at + length]] !== BREAK) length++;
      if (at + length < limit) return at + length;
    } while (await this.#refill());
  }

  /** Reads a word that the scanner left: a rare spelling, Fortran's `3*0.0`, or a fault. */
  #queueWord(): void {
    const scanner = this.#scanner, { buffer } = this.#bytes;
    const place = { line: scanner.line, position: scanner.at - scanner.lineStart + 1 };
    const start = scanner.at;
    while (scanner.kinds[buffer[scanner.at]] === WORD) scanner.at++;
    for (const word of splitFields(this.#decoder.decode(buffer.subarray(start, scanner.at)))) {
      const [, repeats = "1", spelled = word] = /^([1-9]\d{0,5})\*([^*]+)$/.exec(word) ?? [];
      const value = parseNumber(spelled, this.#decimalComma);
      if (!Number.isFinite(value)) throw new FormatError(this.name, whyNotNumber(word), place);
      this.#queue.push({ value, repeats: Number(repeats) });
    }
  }

  /** Moves the limit past at least one more separator; false at the end of the file. */
  async #refill(): Promise<boolean> {
    const bytes = this.#bytes, scanner = this.#scanner;
    const known = scanner.limit - scanner.at, column = scanner.at - scanner.lineStart;
    bytes.start = scanner.at;
    let limit: number;
    do {
      if (bytes.available > MAX_LINE) {
        const cause = `a line or word is longer than the limit of ${MAX_LINE} bytes`;
        throw new FormatError(this.name, cause, { line: scanner.line });
      }
      await bytes.fill(bytes.available + 1);
      const { buffer, start, end } = bytes;
      if (bytes.ended) {
        let word = end;
        while (word > start && scanner.kinds[buffer[word - 1]] === WORD) word--;
        if (word < end) this.unterminated = this.#decoder.decode(buffer.subarray(word, end));
        // The spare byte supplies a missing final newline.
        buffer[end] = LF;
        limit = end > start && buffer[end - 1] !== LF ? end + 1 : end;
      } else {
        limit = end - 1;
        while (limit > start && scanner.kinds[buffer[limit - 1]] === WORD) limit--;
      }
    } while (limit - bytes.start <= known && !bytes.ended);
    scanner.at = bytes.start;
    scanner.lineStart = bytes.start - column;
    scanner.limit = limit;
    if (limit > bytes.end) bytes.end = limit;
    return limit - bytes.start > known;
  }
}
