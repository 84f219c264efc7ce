// ELSI's and PEXSI's compressed-column files.

import { largeArray } from "@fermikit/kernels/internal";
import { type CsrMatrix, transposeCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { ELSI_MAGIC, ELSI_UNSET } from "../formats/elsi.ts";

/** The bytes of an array, without a copy. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

function fromOne(indices: Int32Array): Int32Array {
  const result = largeArray(Int32Array, indices.length);
  for (let p = 0; p < indices.length; p++) result[p] = indices[p] + 1;
  return result;
}

function toLongWords(words: ArrayLike<number>): Uint8Array {
  const result = new Int32Array(2 * words.length);
  for (let p = 0; p < words.length; p++) {
    result[2 * p] = words[p];
    result[2 * p + 1] = words[p] >> 31;
  }
  return bytesOf(result);
}

/** With 8-byte words, as ELSI has read them since version 2.9. */
export function* encodeElsi(
  matrix: CsrMatrix,
  options: { readonly electrons?: number },
): Generator<Uint8Array> {
  const { rows, rowStarts, columnIndices, values, scalar } = transposeCsr(matrix);
  const header = new Int32Array(16).fill(ELSI_UNSET);
  header[0] = ELSI_MAGIC;
  header.set([
    scalar === "complex" ? 1 : 0,
    rows,
    Math.round(options.electrons ?? 0),
    columnIndices.length,
  ], 2);
  yield toLongWords(header);
  yield toLongWords(fromOne(rowStarts.subarray(0, rows)));
  yield bytesOf(fromOne(columnIndices));
  yield bytesOf(values);
}

export function* encodePexsi(matrix: CsrMatrix): Generator<Uint8Array> {
  const { rows, rowStarts, columnIndices, values } = transposeCsr(matrix);
  const entries = columnIndices.length;
  yield bytesOf(Int32Array.of(rows, entries, rows + 1));
  yield bytesOf(fromOne(rowStarts));
  yield bytesOf(Int32Array.of(entries));
  yield bytesOf(fromOne(columnIndices));
  yield bytesOf(Int32Array.of(entries));
  yield bytesOf(values);
}
