import { grow } from "../bytes/_grow.ts";
import { FormatError } from "../format_error.ts";
import { type IntegerField, outOfRange } from "./_table.ts";
import { BATCH, type TextReader } from "./text_reader.ts";

/**
 * The rest of a file, one number at a time, for formats made of many short records. It scans ahead,
 * so that only a few records wait: `if (cursor.available < n) await cursor.fill(n)`.
 */
export class NumberCursor {
  readonly #text: TextReader;
  #values = new Float64Array(BATCH);
  #lines = new Int32Array(BATCH);
  #at = 0;
  #end = 0;

  constructor(text: TextReader) {
    this.#text = text;
  }

  get available(): number {
    return this.#end - this.#at;
  }

  /** Makes `count` numbers available, or refuses the file as truncated. */
  async fill(count: number): Promise<void> {
    if (this.available >= count) return;
    this.#values.copyWithin(0, this.#at, this.#end);
    this.#lines.copyWithin(0, this.#at, this.#end);
    [this.#at, this.#end] = [0, this.available];
    while (this.#end < count) {
      const before = this.#end;
      this.#values = grow(this.#values, before + 1);
      this.#lines = grow(this.#lines, before + 1);
      this.#end = await this.#text.scan(this.#values, this.#lines, before, this.#values.length);
      if (this.#end === before) {
        throw this.#text.fail("the file is truncated, it ends before its last record does");
      }
    }
  }

  /** Whether nothing but comments is left. */
  async atEnd(): Promise<boolean> {
    return this.available === 0 && await this.#text.peek() === undefined;
  }

  number(): number {
    return this.#values[this.#at++];
  }

  integer(field: IntegerField): number {
    const value = this.number(), whole = value | 0;
    if (whole !== value || whole < field.min || whole > field.max) {
      throw this.fail(outOfRange(field, value));
    }
    return whole - (field.base ?? 0);
  }

  /** An error at the number last taken. */
  fail(cause: string): FormatError {
    return new FormatError(this.#text.name, cause, { line: this.#lines[this.#at - 1] });
  }
}
