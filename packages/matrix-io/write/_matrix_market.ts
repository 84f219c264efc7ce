import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Meter } from "../bytes/streams.ts";
import { TextWriter } from "./_text_writer.ts";

const BLANK = 32, LF = 10;

/** The entries on and below the diagonal if the upper ones mirror them exactly, else −1. */
function countIfMirrored(matrix: CsrMatrix, conjugate: boolean): number {
  const { rows, rowStarts, columnIndices, values } = matrix, complex = matrix.scalar === "complex";
  if (rows !== matrix.columns) return -1;
  // Going down the rows meets the mirror images of each row's upper entries in order.
  const next = new Int32Array(rows), sign = conjugate ? -1 : 1;
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let p = rowStarts[i];
    for (; p < rowStarts[i + 1] && columnIndices[p] <= i; p++) {
      const j = columnIndices[p], q = j === i ? p : next[j]++;
      const equal = complex
        ? values[2 * q] === values[2 * p] && values[2 * q + 1] === sign * values[2 * p + 1]
        : values[q] === values[p];
      if (q >= rowStarts[j + 1] || columnIndices[q] !== i || !equal) return -1;
    }
    next[i] = p;
    count += p - rowStarts[i];
  }
  return next.every((end, i) => end === rowStarts[i + 1]) ? count : -1;
}

/** Writes entries from `cursor` on, until the chunk is full or none is left. */
function writeEntries(
  out: TextWriter,
  matrix: CsrMatrix,
  lower: boolean,
  cursor: { row: number; at: number },
): void {
  const { rows, rowStarts, columnIndices, values } = matrix, complex = matrix.scalar === "complex";
  let { row, at } = cursor;
  while (row < rows && !out.full) {
    if (at === rowStarts[row + 1] || (lower && columnIndices[at] > row)) {
      at = rowStarts[++row];
      continue;
    }
    out.integer(row + 1, BLANK);
    out.integer(columnIndices[at] + 1, BLANK);
    if (complex) out.real(values, 2 * at, BLANK);
    out.real(values, complex ? 2 * at + 1 : at, LF);
    at++;
  }
  cursor.row = row;
  cursor.at = at;
}

/** Matrix Market coordinates: the lower triangle of an exactly symmetric or Hermitian matrix. */
export function* encodeMatrixMarket(matrix: CsrMatrix, meter: Meter): Generator<Uint8Array> {
  const { rows, columns, scalar } = matrix;
  let symmetry = "general", count = matrix.columnIndices.length;
  for (const kind of scalar === "complex" ? ["hermitian", "symmetric"] : ["symmetric"]) {
    const lower = countIfMirrored(matrix, kind === "hermitian");
    if (lower < 0) continue;
    [symmetry, count] = [kind, lower];
    break;
  }
  const out = new TextWriter(), cursor = { row: 0, at: 0 };
  out.text(`%%MatrixMarket matrix coordinate ${scalar} ${symmetry}\n${rows} ${columns} ${count}\n`);
  do {
    writeEntries(out, matrix, symmetry !== "general", cursor);
    meter.share = cursor.at / Math.max(matrix.columnIndices.length, 1);
    yield out.take();
  } while (cursor.row < rows);
}
