// CP2K's .csr output: one-based triplets, row by row, with no header.

import { type Precision, scalarWidth } from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import { checkCsr, type CsrMatrix, type DistributedCsr } from "../csr/mod.ts";

/** What goes into a CP2K file, and in which form. */
export interface Cp2kCsrOptions {
  /** Writes only the entries with row ≤ column. */
  readonly upperTriangle?: boolean;
  /** Writes only the entries of at least this magnitude; 0 by default. */
  readonly threshold?: number;
  /** Lines of text by default, or Fortran records. */
  readonly format?: "binary" | "text";
  /** Double by default. As text, that is 14 digits, and single is 6. */
  readonly precision?: Precision;
}

const CHUNK_BYTES = 2 ** 18;
const INDEX_WIDTH = 8, NUMBER_WIDTH = 23;

/** Writes an entry's indices and its one or two numbers, and returns where the next one goes. */
type EntryWriter = (
  to: DataView,
  at: number,
  row: number,
  column: number,
  parts: number[],
) => number;

/**
 * This rank's rows in the `.csr` format of CP2K, in chunks. The chunks of all ranks, in the order
 * of the ranks, make the file.
 *
 * @example
 * ```ts
 * import { csrFromDense, encodeCp2kCsr } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const [chunk] = encodeCp2kCsr(csrFromDense([[0, -12.5], [-12.5, 0]]), { upperTriangle: true });
 * assertEquals(new TextDecoder().decode(chunk), "       1       2 -0.12500000000000E+002\n");
 * ```
 */
export function* encodeCp2kCsr(
  matrix: CsrMatrix | DistributedCsr,
  options: Cp2kCsrOptions = {},
): IterableIterator<Uint8Array> {
  const { upperTriangle, threshold = 0, format, precision = "double" } = options;
  checkChoice("format", format, ["binary", "text"]);
  const binary = format === "binary";
  const [A, firstRow] = "local" in matrix
    ? [matrix.local, matrix.rowOffsets[matrix.communicator.rank]]
    : [matrix, 0];
  checkCsr(A);
  if (!(threshold >= 0)) {
    throw new RangeError(`Cannot leave out entries below ${threshold}: give a number from 0`);
  }
  if (!binary && Math.max(firstRow + A.rows, A.columns) >= 10 ** INDEX_WIDTH) {
    throw new RangeError(`Cannot write indices of over ${INDEX_WIDTH} digits as text: use binary`);
  }
  const write = binary ? recordWriter(precision) : lineWriter(precision);
  const width = scalarWidth(A.scalar), parts = width === 1 ? [0] : [0, 0];
  const chunk = new DataView(new ArrayBuffer(CHUNK_BYTES + 128));
  let at = 0;
  for (let r = 0; r < A.rows; r++) {
    for (let k = A.rowStarts[r]; k < A.rowStarts[r + 1]; k++) {
      for (let part = 0; part < width; part++) parts[part] = A.values[width * k + part];
      if (upperTriangle && firstRow + r > A.columnIndices[k]) continue;
      if (threshold > 0 && Math.hypot(parts[0], parts[1] ?? 0) < threshold) continue;
      at = write(chunk, at, firstRow + r + 1, A.columnIndices[k] + 1, parts);
      if (at >= CHUNK_BYTES) yield new Uint8Array(chunk.buffer.slice(0, at)), at = 0;
    }
  }
  if (at > 0) yield new Uint8Array(chunk.buffer.slice(0, at));
}

function recordWriter(precision: Precision): EntryWriter {
  const bytes = precision === "double" ? 8 : 4;
  return (to, at, row, column, parts) => {
    const length = 8 + bytes * parts.length;
    to.setInt32(at, length, true);
    to.setInt32(at + 4, row, true);
    to.setInt32(at + 8, column, true);
    for (let part = 0; part < parts.length; part++) {
      if (bytes === 8) to.setFloat64(at + 12 + 8 * part, parts[part], true);
      else to.setFloat32(at + 12 + 4 * part, parts[part], true);
    }
    to.setInt32(at + 4 + length, length, true);
    return at + 8 + length;
  };
}

function lineWriter(precision: Precision): EntryWriter {
  const [digits, exponentDigits] = precision === "double" ? [14, 3] : [6, 2];
  return (to, at, row, column, parts) => {
    let line = `${row}`.padStart(INDEX_WIDTH) + `${column}`.padStart(INDEX_WIDTH);
    for (const part of parts) {
      line += fortranExponential(part, digits, exponentDigits).padStart(NUMBER_WIDTH);
    }
    for (let k = 0; k < line.length; k++) to.setUint8(at++, line.charCodeAt(k));
    to.setUint8(at, 0x0a);
    return at + 1;
  };
}

/** Fortran's E format, whose mantissa lies below 1: −12.5 is −0.125E+002. */
function fortranExponential(value: number, digits: number, exponentDigits: number): string {
  const text = Math.abs(value).toExponential(digits - 1);
  const exponent = value === 0 ? 0 : Number(text.slice(digits + 2)) + 1;
  return `${value < 0 || Object.is(value, -0) ? "-" : ""}0.${text[0]}${text.slice(2, digits + 1)}` +
    `E${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(exponentDigits, "0")}`;
}
