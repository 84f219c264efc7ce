// Fortran's sequential records: a byte count, the payload, and the count again.

import { largeArray } from "@fermikit/kernels/internal";
import { type ArrayType, FIRST_CAPACITY, grow, type NumberArray } from "../../bytes/_grow.ts";
import type { ByteReader } from "../../bytes/byte_reader.ts";

/** Checks both counts of the record at the start of the window. */
function checkLength(bytes: ByteReader, view: DataView, what: string, expected: number): void {
  const { start } = bytes;
  if (
    view.getInt32(start, true) !== expected ||
    view.getInt32(start + 4 + expected, true) !== expected
  ) {
    throw bytes.fail(`the record of ${what} is not ${expected} bytes long, the file is damaged`);
  }
}

/** A copy of the next record, which must be `expected` bytes long if that is given. */
export async function readRecord(
  bytes: ByteReader,
  what: string,
  expected?: number,
): Promise<DataView> {
  const length = (await bytes.readView(4, what)).getInt32(0, true);
  const damaged = (): Error =>
    bytes.fail(`the record of ${what} has a wrong length, the file is damaged`);
  if (length < 0 || length !== (expected ?? length)) throw damaged();
  const payload = await bytes.readArray(Uint8Array, length, what);
  if ((await bytes.readView(4, what)).getInt32(0, true) !== length) throw damaged();
  return new DataView(payload.buffer, 0, length);
}

/** A record of `count` integers. */
export async function readIntegerRecord(
  bytes: ByteReader,
  what: string,
  count: number,
): Promise<Int32Array> {
  return new Int32Array((await readRecord(bytes, what, 4 * count)).buffer, 0, count);
}

/** One record for each row, joined. Row i has `perEntry` elements for each of its entries. */
export async function readRowRecords<T extends NumberArray>(
  bytes: ByteReader,
  starts: Int32Array,
  { type, what, perEntry = 1 }: { type: ArrayType<T>; what: string; perEntry?: number },
): Promise<T> {
  const rows = starts.length - 1, total = starts[rows] * perEntry;
  const width = type.BYTES_PER_ELEMENT * perEntry;
  bytes.require(starts[rows] * width + 8 * rows, what);
  let array = largeArray(type, bytes.size === undefined ? Math.min(total, FIRST_CAPACITY) : total);
  let target = new Uint8Array(array.buffer), view = new DataView(bytes.buffer.buffer);
  for (let i = 0; i < rows; i++) {
    const length = (starts[i + 1] - starts[i]) * width;
    if (bytes.available < length + 8) {
      if (!await bytes.fill(length + 8)) throw bytes.truncated(what);
      view = new DataView(bytes.buffer.buffer);
    }
    checkLength(bytes, view, what, length);
    if (starts[i + 1] * perEntry > array.length) {
      array = grow(array, starts[i + 1] * perEntry, total);
      target = new Uint8Array(array.buffer);
    }
    target.set(bytes.buffer.subarray(bytes.start + 4, bytes.start + 4 + length), starts[i] * width);
    bytes.start += length + 8;
  }
  return array;
}
