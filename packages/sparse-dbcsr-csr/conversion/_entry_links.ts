import { scalarWidth } from "@fermikit/kernels";
import type { CsrPattern } from "../csr/mod.ts";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { MIRRORS } from "../matrix/form.ts";
import { blockOfIndex } from "../matrix/layout.ts";
import { sortByKey } from "../storage/batch.ts";

/**
 * Where the entries of this rank's CSR rows lie among the blocks of all ranks. Once it is built,
 * only values travel. It serves every plain matrix with the same blocks, owners and triangles.
 */
export interface EntryLinks {
  /** My CSR entries in the order of the ranks that hold their blocks, and where each rank starts. */
  readonly order: Int32Array;
  readonly starts: Int32Array;
  /** For each rank, the entry e of my blocks that it wants: ~e for its mirror image, or ABSENT. */
  readonly wanted: readonly Int32Array[];
}

const ABSENT = 2 ** 31 - 1;

/** Links a plain matrix and some rows of a pattern. Collective. */
export function linkEntries(A: BlockMatrix, pattern: CsrPattern, firstRow: number): EntryLinks {
  const { layout } = A, { communicator } = layout.grid, { rowStarts, columnIndices } = pattern;
  const blockOfRow = blockOfIndex(layout.rows), blockOfColumn = blockOfIndex(layout.columns);
  const general = A.symmetry === "general", width = scalarWidth(A.scalar);

  const rows = new Int32Array(columnIndices.length), owners = new Int32Array(rows.length);
  for (let r = 0; r < pattern.rows; r++) rows.fill(firstRow + r, rowStarts[r], rowStarts[r + 1]);
  for (let k = 0; communicator.size > 1 && k < rows.length; k++) {
    const i = blockOfRow[rows[k]], j = blockOfColumn[columnIndices[k]];
    owners[k] = general || i <= j ? layout.owner(i, j) : layout.owner(j, i);
  }
  const { order, starts } = sortByKey(owners, communicator.size);
  const places = new Int32Array(2 * rows.length);
  for (let n = 0; n < order.length; n++) {
    places[2 * n] = rows[order[n]], places[2 * n + 1] = columnIndices[order[n]];
  }

  const wanted = communicator.allToAll(split(places, starts, 2)).map((asked) => {
    const entries = new Int32Array(asked.length / 2);
    for (let n = 0, lastI = -1, lastJ = -1, b = -1; n < entries.length; n++) {
      const row = asked[2 * n], column = asked[2 * n + 1], mirrored = !general && row > column;
      const r = mirrored ? column : row, c = mirrored ? row : column;
      const i = blockOfRow[r], j = blockOfColumn[c];
      if (i !== lastI || j !== lastJ) b = A.findBlock(lastI = i, lastJ = j);
      const entry = b < 0 ? ABSENT : A.storage.offsets[b] / width + r - layout.rows.offsets[i] +
        (c - layout.columns.offsets[j]) * layout.rows.sizes[i];
      entries[n] = mirrored && b >= 0 ? ~entry : entry;
    }
    return entries;
  });
  return { order, starts, wanted };
}

/** The values of my CSR rows. Collective. */
export function readEntries({ order, starts, wanted }: EntryLinks, A: BlockMatrix): Float64Array {
  const width = scalarWidth(A.scalar), { values } = A.storage;
  const { sign, conjugate } = MIRRORS[A.symmetry], imaginarySign = conjugate ? -sign : sign;
  const replies = wanted.map((entries) => {
    const reply = new Float64Array(width * entries.length);
    for (let n = 0; n < entries.length; n++) {
      if (entries[n] === ABSENT) continue;
      const mirrored = entries[n] < 0, at = width * (mirrored ? ~entries[n] : entries[n]);
      reply[width * n] = mirrored ? sign * values[at] : values[at];
      if (width === 2) reply[2 * n + 1] = (mirrored ? imaginarySign : 1) * values[at + 1];
    }
    return reply;
  });
  const result = new Float64Array(width * order.length);
  A.layout.grid.communicator.allToAll(replies).forEach((reply, rank) => {
    for (let n = starts[rank], at = 0; n < starts[rank + 1]; n++) {
      for (let part = 0; part < width; part++) result[width * order[n] + part] = reply[at++];
    }
  });
  return result;
}

/** Writes the values of my CSR rows into the stored entries, not their mirror images. Collective. */
export function writeEntries(links: EntryLinks, csrValues: Float64Array, A: BlockMatrix): void {
  const { order, starts, wanted } = links, width = scalarWidth(A.scalar), { values } = A.storage;
  const sorted = new Float64Array(csrValues.length);
  for (let n = 0, at = 0; n < order.length; n++) {
    for (let part = 0; part < width; part++) sorted[at++] = csrValues[width * order[n] + part];
  }
  A.layout.grid.communicator.allToAll(split(sorted, starts, width)).forEach((given, rank) => {
    const entries = wanted[rank];
    for (let n = 0; n < entries.length; n++) {
      if (entries[n] < 0 || entries[n] === ABSENT) continue;
      for (let part = 0; part < width; part++) {
        values[width * entries[n] + part] = given[width * n + part];
      }
    }
  });
}

function split<T extends Int32Array | Float64Array>(
  all: T,
  starts: Int32Array,
  width: number,
): T[] {
  return Array.from(
    starts.subarray(1),
    (end, rank) => all.subarray(width * starts[rank], width * end) as T,
  );
}
