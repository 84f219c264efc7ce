// CP2K's .csr: triplets with no header, one on each line or in each Fortran record.

import { largeArray } from "@fermikit/kernels/internal";
import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { MAX_ORDER } from "../_limits.ts";
import { FIRST_CAPACITY, grow, trim } from "../bytes/_grow.ts";
import type { ByteReader } from "../bytes/byte_reader.ts";
import { FormatError } from "../format_error.ts";
import { splitFields } from "../text/_spelling.ts";
import { indexField, readTable } from "../text/_table.ts";
import { COMMENTS } from "../text/text_reader.ts";
import type { Layout } from "../types.ts";
import { checkFinite, fromTriplets, rebase, single } from "./_assemble.ts";
import {
  type BinaryFormat,
  checkSize,
  type Header,
  isComment,
  type TextFormat,
} from "./_format.ts";

const FULL_NUMBER = /E[+-]\d{3}$/;

interface Triplets {
  readonly scalar: Scalar;
  readonly rowIndices: Int32Array;
  readonly columnIndices: Int32Array;
  readonly values: Float64Array;
}

/** The order is not stored: it is the largest index. */
function assemble(name: string, triplets: Triplets): Layout {
  const { scalar, rowIndices, columnIndices } = triplets, entries = rowIndices.length;
  const file = { fail: (cause: string) => new FormatError(name, cause) };
  let size = 0;
  for (let p = 0; p < entries; p++) size = Math.max(size, rowIndices[p] + 1, columnIndices[p] + 1);
  checkSize(file, size, size, entries);
  const matrix = fromTriplets({ rows: size, columns: size, scalar }, triplets);
  if (matrix.rowStarts[size] < entries) {
    throw file.fail(
      "some positions appear twice, as if several steps were appended: keep one step",
    );
  }
  return single(matrix);
}

export const cp2kText: TextFormat = {
  name: "cp2k",

  recognize(lines) {
    // A whole number in third place would be the size line of a file that lost its banner.
    const first = splitFields(lines.find((line) => !isComment(line)) ?? "", COMMENTS).join(" ");
    return /^\d+ \d+ (?!\d+$)([-+−]?[\d.,]|[-+]?(nan|inf)|\*)\S*( \S+)?$/i.test(first);
  },

  async open(text) {
    const header: Header = { unit: "hartree", notes: [] };
    await text.peek();
    const fields = splitFields(await text.peekLine() ?? "", COMMENTS);
    const scalar = fields.length === 4 ? "complex" : "real";
    const read = async (): Promise<Layout> => {
      const { integers: [rowIndices, columnIndices], reals: values } = await readTable(text, {
        integers: [indexField("row", MAX_ORDER), indexField("column", MAX_ORDER)],
        reals: scalarWidth(scalar),
        lineLength: 17 + 23 * scalarWidth(scalar),
        touching: true,
      });
      // A last number that lacks the exponent of the first was cut, and would read as another value.
      if (FULL_NUMBER.test(fields[2]) && !FULL_NUMBER.test(text.unterminated ?? fields[2])) {
        throw text.fail("the file is truncated within its last number");
      }
      return assemble(text.name, { scalar, rowIndices, columnIndices, values });
    };
    return { header, read };
  },
};

/** Copies whole records from the window, as far as `target` has room; returns the new count. */
function takeRecords(bytes: ByteReader, payload: number, target: Triplets, count: number): number {
  const { rowIndices, columnIndices, values } = target, width = scalarWidth(target.scalar);
  const view = new DataView(bytes.buffer.buffer), double = payload === 8 + 8 * width;
  const end = Math.min(rowIndices.length, count + Math.floor(bytes.available / (payload + 8)));
  let at = bytes.start;
  for (; count < end; count++, at += payload + 8) {
    if (view.getInt32(at, true) !== payload || view.getInt32(at + 4 + payload, true) !== payload) {
      throw bytes.fail(`record ${count + 1} is not ${payload} bytes long, the file is damaged`);
    }
    rowIndices[count] = view.getInt32(at + 4, true);
    columnIndices[count] = view.getInt32(at + 8, true);
    for (let part = 0; part < width; part++) {
      values[count * width + part] = double
        ? view.getFloat64(at + 12 + 8 * part, true)
        : view.getFloat32(at + 12 + 4 * part, true);
    }
  }
  bytes.start = at;
  return count;
}

export const cp2kBinary: BinaryFormat = {
  name: "cp2k-binary",
  recognize: (words) => [12, 16, 24].includes(words[0]) && words[1 + words[0] / 4] === words[0],

  async open(bytes, options) {
    const payload = new DataView((await bytes.peek(4)).buffer).getInt32(0, true);
    // 16 bytes hold a double or, from DBCSR in single precision only, two floats.
    const complex = payload === 24 || (payload === 16 && options.scalar === "complex");
    const scalar = complex ? "complex" : "real", width = scalarWidth(scalar);
    const records = bytes.size === undefined ? undefined : bytes.size / (payload + 8);
    if (records !== undefined && !Number.isInteger(records)) throw bytes.truncated("a record");
    if (records !== undefined) checkSize(bytes, 1, 1, records);

    const read = async (): Promise<Layout> => {
      let rowIndices = largeArray(Int32Array, records ?? FIRST_CAPACITY), count = 0;
      let columnIndices = largeArray(Int32Array, rowIndices.length);
      let values = largeArray(Float64Array, rowIndices.length * width);
      while (await bytes.fill(payload + 8)) {
        checkSize(bytes, 1, 1, count + 1);
        rowIndices = grow(rowIndices, count + 1);
        columnIndices = grow(columnIndices, rowIndices.length, rowIndices.length);
        values = grow(values, rowIndices.length * width, rowIndices.length * width);
        count = takeRecords(bytes, payload, { scalar, rowIndices, columnIndices, values }, count);
      }
      if (bytes.available > 0) throw bytes.truncated("a record");
      [rowIndices, columnIndices] = [trim(rowIndices, count), trim(columnIndices, count)];
      values = trim(values, count * width);
      rebase(bytes, rowIndices, 1, MAX_ORDER);
      rebase(bytes, columnIndices, 1, MAX_ORDER);
      checkFinite(bytes, values, width);
      return assemble(bytes.name, { scalar, rowIndices, columnIndices, values });
    };
    return { header: { unit: "hartree", notes: [] }, read };
  },
};
