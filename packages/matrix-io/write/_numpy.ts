// NumPy's dense .npy, and SciPy's .npz of a CSR matrix.

import { scalarWidth } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { bytesOf } from "./_binary.ts";

const CHUNK = 1 << 20;
const TYPES = { real: "<f8", complex: "<c16" };

/** Version 1 of the header, padded to a multiple of 64 bytes. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const length = Math.ceil((text.length + 11) / 64) * 64 - 10;
  const header = `\x93NUMPY\x01\x00${String.fromCharCode(length & 255, length >> 8)}${
    text.padEnd(length - 1)
  }\n`;
  return Uint8Array.from(header, (character) => character.charCodeAt(0));
}

/** A dense array, a few rows at a time. */
export function* encodeNpy(matrix: CsrMatrix): Generator<Uint8Array> {
  const { rows, columns, rowStarts, columnIndices, values, scalar } = matrix,
    width = scalarWidth(scalar);
  yield npyHeader(TYPES[scalar], [rows, columns]);
  const step = Math.ceil(CHUNK / (8 * width * columns));
  for (let first = 0; first < rows; first += step) {
    const last = Math.min(rows, first + step),
      block = new Float64Array((last - first) * columns * width);
    for (let i = first; i < last; i++) {
      for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
        const at = ((i - first) * columns + columnIndices[p]) * width;
        for (let part = 0; part < width; part++) block[at + part] = values[width * p + part];
      }
    }
    yield bytesOf(block);
  }
}

/** What `scipy.sparse.save_npz(..., compressed=False)` writes: doubles hardly compress. */
export async function* encodeNpz(matrix: CsrMatrix): AsyncGenerator<Uint8Array> {
  const { Zip, ZipPassThrough } = await import("fflate");
  const { rows, columns, rowStarts, columnIndices, values, scalar } = matrix;
  const members: [string, string, number[], ArrayBufferView][] = [
    ["format", "|S3", [], new TextEncoder().encode("csr")],
    ["shape", "<i4", [2], Int32Array.of(rows, columns)],
    ["indptr", "<i4", [rows + 1], rowStarts],
    ["indices", "<i4", [columnIndices.length], columnIndices],
    ["data", TYPES[scalar], [columnIndices.length], values],
  ];
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const [name, type, shape, array] of members) {
    const member = new ZipPassThrough(`${name}.npy`), bytes = bytesOf(array);
    // A fixed date, so that equal matrices give equal files.
    member.mtime = new Date(2000, 0, 1);
    zip.add(member);
    member.push(npyHeader(type, shape));
    for (let at = 0; at < bytes.length; at += CHUNK) {
      member.push(bytes.subarray(at, at + CHUNK));
      yield* ready.splice(0);
    }
    member.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* ready;
}
