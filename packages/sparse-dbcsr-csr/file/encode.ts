import { together } from "@fermikit/blacs-grid";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { blockRowsOf } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";
import { encodeHeader } from "./_header.ts";

/** A section ends once it has this many numbers, so that no rank needs much more than its share. */
const SECTION_NUMBERS = 2 ** 20;

/**
 * Turns a matrix into the bytes of a versioned file, which rank 0 gets in order, a few megabytes
 * at a time. Collective.
 */
export function encodeBlockMatrix(A: BlockMatrix, write: (chunk: Uint8Array) => void): void {
  const { communicator } = A.layout.grid, mine = sectionsOf(plain(A));
  const emit = (chunks: Uint8Array[]): void =>
    together(communicator, () => {
      if (communicator.rank === 0) { for (const chunk of chunks) write(chunk); }
    });
  emit([joined(encodeHeader(A))]);
  for (let rank = 0; rank < communicator.size; rank++) {
    for (let more = true; more;) {
      const section = rank === communicator.rank ? mine.next().value : undefined;
      more = communicator.broadcastValue(section !== undefined, rank);
      if (more) emit([communicator.gather(section ?? new Uint8Array(), 0)[rank]]);
    }
  }
  emit([new Uint8Array(4)]);
}

function* sectionsOf({ storage, blockCount }: BlockMatrix): Generator<Uint8Array, undefined> {
  const rows = blockRowsOf(storage), { blockColumns, offsets, values } = storage;
  for (let first = 0, end = 1; first < blockCount; first = end++) {
    while (end < blockCount && offsets[end] - offsets[first] < SECTION_NUMBERS) end++;
    yield joined([
      Int32Array.of(end - first),
      rows.subarray(first, end),
      blockColumns.subarray(first, end),
      values.subarray(offsets[first], offsets[end]),
    ]);
  }
}

function joined(parts: readonly ArrayBufferView[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of parts) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += byteLength;
  }
  return bytes;
}
