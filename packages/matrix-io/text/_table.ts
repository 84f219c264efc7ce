// Bulk reading of integers, and of lines that all have the same fields.

import { largeArray } from "@fermikit/kernels/internal";
import { MAX_CELL, MAX_ENTRIES } from "../_limits.ts";
import { FIRST_CAPACITY, grow, trim } from "../bytes/_grow.ts";
import { FormatError } from "../format_error.ts";
import { BATCH, type TextReader } from "./text_reader.ts";

/** An integer field. `base` is subtracted, so that indices start at 0. */
export interface IntegerField {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly base?: number;
}

/** A component of a lattice vector. */
export const CELL_FIELD: IntegerField = { name: "lattice index", min: -MAX_CELL, max: MAX_CELL };

/** An index from 1 to `max`. */
export function indexField(name: string, max: number): IntegerField {
  return { name, min: 1, max, base: 1 };
}

export function outOfRange({ name, min, max }: IntegerField, value: number): string {
  return `the ${name} ${value} is not an integer from ${min} to ${max}`;
}

/** Each line has some integers, then `reals` other numbers. */
export interface TableShape {
  readonly integers: readonly IntegerField[];
  readonly reals: number;
  /** The number of lines that a header promises; without it, all that are left. */
  readonly count?: number;
  /** A guess at the bytes in a line, to size the arrays where there is no count. */
  readonly lineLength?: number;
  /** Whether the first two integers touch when the second has eight digits. */
  readonly touching?: boolean;
}

export interface Table {
  readonly length: number;
  /** One array for each integer field. */
  readonly integers: Int32Array[];
  /** The other numbers, line by line. */
  readonly reals: Float64Array;
}

/** Numbers as they were scanned, with the line of each. */
interface Batch {
  readonly text: TextReader;
  readonly values: Float64Array;
  readonly lines: Int32Array;
}

function newBatch(text: TextReader, size: number): Batch {
  return { text, values: new Float64Array(size), lines: new Int32Array(size) };
}

/** Checks every `stride`th number from `first` against the field, and stores it in `target`. */
function takeIntegers(
  batch: Batch,
  field: IntegerField,
  first: number,
  stride: number,
  target: Int32Array,
): void {
  const { values } = batch, { min, max, base = 0 } = field;
  for (let k = 0, p = first; k < target.length; k++, p += stride) {
    const value = values[p], whole = value | 0;
    if (whole !== value || whole < min || whole > max) {
      throw new FormatError(batch.text.name, outOfRange(field, value), { line: batch.lines[p] });
    }
    target[k] = whole - base;
  }
}

function takeReals(values: Float64Array, first: number, width: number, target: Float64Array): void {
  const reals = width - first;
  for (let field = 0; field < reals; field++) {
    for (let k = field, p = first + field; k < target.length; k += reals, p += width) {
      target[k] = values[p];
    }
  }
}

/** Exactly `count` integers, whatever lines they are on. */
export async function readIntegers(
  text: TextReader,
  count: number,
  field: IntegerField,
): Promise<Int32Array> {
  const batch = newBatch(text, Math.min(count, BATCH));
  let result = largeArray(Int32Array, Math.min(count, text.remaining ?? FIRST_CAPACITY));
  for (let done = 0; done < count;) {
    const max = Math.min(BATCH, count - done);
    const found = await text.scan(batch.values, batch.lines, 0, max);
    result = grow(result, done + found, count);
    takeIntegers(batch, field, 0, 1, result.subarray(done, done += found));
    if (found < max) {
      throw text.fail(
        `the file is truncated, it ends before ${field.name} ${done + 1} of ${count}`,
      );
    }
  }
  return result;
}

/** How many lines from the start of the batch are complete and have exactly `width` numbers. */
function regularLines(lines: Int32Array, count: number, width: number): number {
  let p = 0;
  while (p + width <= count && lines[p] === lines[p + width - 1] && lines[p + width] !== lines[p]) {
    p += width;
  }
  return p / width;
}

/** Splits the first number of each line in two if it is row · 10⁸ + column; returns the new count. */
function splitTouching(batch: Batch, count: number): number {
  const { values, lines } = batch;
  const touches = (p: number) => values[p] > 1e8 && (p === 0 || lines[p - 1] !== lines[p]);
  let extra = 0;
  for (let p = 0; p < count; p++) if (touches(p)) extra++;
  for (let p = count - 1, q = p + extra; q > p; p--) {
    const value = values[p], line = lines[p], split = touches(p);
    if (split) {
      values[q] = value % 1e8;
      lines[q--] = line;
    }
    values[q] = split ? Math.floor(value / 1e8) : value;
    lines[q--] = line;
  }
  return count + extra;
}

/** All the lines that are left. */
export async function readTable(text: TextReader, shape: TableShape): Promise<Table> {
  const width = shape.integers.length + shape.reals, limit = shape.count ?? MAX_ENTRIES;
  const left = text.remaining;
  if (shape.count !== undefined && shape.count * 2 * width > (left ?? Infinity) + 1) {
    throw text.fail(`the file is truncated, ${left} bytes cannot hold ${shape.count} entries`);
  }
  const guess = shape.count ?? Math.ceil((left ?? 0) / (shape.lineLength ?? 8 * width)) + 1;
  const capacity = Math.min(limit, left === undefined ? FIRST_CAPACITY : guess);
  let integers = shape.integers.map(() => largeArray(Int32Array, capacity));
  let reals = largeArray(Float64Array, capacity * shape.reals);

  const batch = newBatch(text, 2 * BATCH + 1), { values, lines } = batch;
  let length = 0;
  for (let count = 0, ended = false; !ended;) {
    count = await text.scan(values, lines, count, BATCH);
    ended = count < BATCH;
    if (shape.touching) count = splitTouching(batch, count);
    // The last line may go on in the next batch, so it waits for that.
    let complete = count;
    while (!ended && complete > 0 && lines[complete - 1] === lines[count - 1]) complete--;
    lines[count] = -1;
    const found = regularLines(lines, complete, width), used = found * width;
    if (used < complete || (complete === 0 && !ended)) {
      const line = lines[used], fields = lines.subarray(used, count).lastIndexOf(line) + 1;
      const cut = ended && used + fields === count && fields < width
        ? "the file is truncated, "
        : "";
      const cause = `${cut}expected ${width} numbers on the line and found ${fields}`;
      throw new FormatError(text.name, cause, { line });
    }
    if (length + found > limit) {
      const cause = `there are more entries than the ${limit} ${
        shape.count === undefined ? "allowed" : "of the header"
      }`;
      throw new FormatError(text.name, cause, { line: lines[(limit - length) * width] });
    }
    const end = length + found;
    integers = integers.map((array) => grow(array, end, shape.count));
    reals = grow(reals, end * shape.reals, shape.count && shape.count * shape.reals);
    shape.integers.forEach((field, k) => {
      takeIntegers(batch, field, k, width, integers[k].subarray(length, end));
    });
    takeReals(
      values,
      integers.length,
      width,
      reals.subarray(length * shape.reals, end * shape.reals),
    );
    length = end;
    values.copyWithin(0, used, count);
    lines.copyWithin(0, used, count);
    count -= used;
  }
  if (shape.count !== undefined && length < shape.count) {
    throw text.fail(`the file is truncated, it ends after ${length} of ${shape.count} entries`);
  }
  return {
    length,
    integers: integers.map((array) => trim(array, length)),
    reals: trim(reals, length * shape.reals),
  };
}
