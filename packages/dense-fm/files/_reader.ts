import { scalarWidth } from "@fermikit/kernels";
import { bytesPerNumber, type Header, parseHeader } from "./_header.ts";
import type { ByteSource } from "./decode.ts";

const CHUNK_BYTES = 2 ** 16;
const NEWLINE = 10;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Reads the header, and then the numbers in order, and refuses whatever does not fit. */
export class MatrixReader {
  readonly header: Header;
  readonly #source: ByteSource;
  readonly #label: string;
  #position: number;
  /** Lines that are decoded but not used yet, last first. */
  #lines: string[] = [];
  #lineNumber = 1;

  constructor(source: ByteSource, label: string) {
    this.#source = source;
    this.#label = label;
    const start = source.read(0, Math.min(source.size, 128));
    this.#position = start.indexOf(NEWLINE) + 1;
    if (this.#position === 0 && source.size < 128) this.#truncated();
    const line = new TextDecoder().decode(start.subarray(0, this.#position));
    const header = this.header = parseHeader(line, (cause) => this.#fail(cause));
    // In text, a number takes at least a digit and a separator.
    const least = header.format === "text" ? 2 : bytesPerNumber(header);
    const numbers = scalarWidth(header.scalar) * header.rows * header.columns;
    if (source.size - this.#position < least * numbers) this.#truncated();
  }

  /** Fills the array with the next numbers. */
  read(numbers: Float64Array): void {
    if (this.header.format === "text") return this.#readText(numbers);
    const size = bytesPerNumber(this.header), start = this.#position;
    const { buffer, byteOffset } = this.#take(size * numbers.length);
    const bytes = new DataView(buffer, byteOffset);
    for (let at = 0; at < numbers.length; at++) {
      numbers[at] = size === 8 ? bytes.getFloat64(8 * at, true) : bytes.getFloat32(4 * at, true);
      if (Number.isFinite(numbers[at])) continue;
      this.#fail(`it holds ${numbers[at]} at byte ${start + size * at}, give finite entries`);
    }
  }

  /** Refuses anything after the last entry. */
  finish(): void {
    const text = this.header.format === "text";
    if (text ? this.#nextLine() !== undefined : this.#position < this.#source.size) {
      this.#fail("it goes on after its last entry, check the size in its first line");
    }
  }

  #readText(numbers: Float64Array): void {
    const width = scalarWidth(this.header.scalar);
    const stored = this.header.precision === "single" ? Math.fround : Number;
    for (let at = 0; at < numbers.length; at += width) {
      const words = (this.#nextLine() ?? this.#truncated()).split(/\s+/);
      const valid = (word: string) => DECIMAL.test(word) && Number.isFinite(stored(Number(word)));
      if (words.length !== width || !words.every(valid)) {
        const found = JSON.stringify(words.join(" ").slice(0, 60));
        this.#fail(
          `line ${this.#lineNumber} is ${found}, give one finite ${this.header.scalar} entry`,
        );
      }
      words.forEach((word, part) => numbers[at + part] = Number(word));
    }
  }

  /** The next line that is neither blank nor a comment. */
  #nextLine(): string | undefined {
    while (this.#lines.length > 0 || this.#position < this.#source.size) {
      if (this.#lines.length === 0) this.#decodeLines();
      const line = this.#lines.pop()!.trim();
      this.#lineNumber++;
      if (line !== "" && !line.startsWith("%")) return line;
    }
  }

  #decodeLines(): void {
    const start = this.#position, left = this.#source.size - start;
    for (let length = CHUNK_BYTES;; length *= 2) {
      this.#position = start;
      const bytes = this.#take(Math.min(left, length)), end = bytes.lastIndexOf(NEWLINE);
      // A last line without its end may have lost digits.
      if (end < 0 && length >= left) this.#truncated();
      if (end < 0) continue;
      this.#lines = new TextDecoder().decode(bytes.subarray(0, end)).split("\n").reverse();
      this.#position = start + end + 1;
      return;
    }
  }

  #take(length: number): Uint8Array {
    const bytes = this.#source.read(this.#position, length);
    if (bytes.length < length) this.#truncated();
    this.#position += length;
    return bytes;
  }

  #truncated(): never {
    this.#fail(`it is truncated at ${this.#source.size} bytes, write or copy it again`);
  }

  #fail(cause: string): never {
    throw new RangeError(`Cannot read ${this.#label}: ${cause}`);
  }
}
