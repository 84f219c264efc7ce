import { together } from "@fermikit/blacs-grid";
import { dealOut } from "../exchange/_collect.ts";
import { evenSteps } from "../exchange/_panels.ts";
import { numbersOf, scratch } from "../exchange/_scratch.ts";
import { serialGrid } from "../matrix/_layout.ts";
import { lines } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { MatrixOptions } from "../matrix/options.ts";
import { columnsAtOnce } from "./_header.ts";
import { MatrixReader } from "./_reader.ts";

/** Bytes that need not all be in memory. */
export interface ByteSource {
  /** How many there are. */
  readonly size: number;
  /** The `length` bytes from `position` on. */
  read(position: number, length: number): Uint8Array;
}

/** The layout to read into. The scalar and the precision are those that were written. */
export type DecodeOptions = Omit<MatrixOptions, "scalar" | "precision">;

/**
 * The matrix in the bytes of rank 0, in either format. Other ranks may pass `undefined`.
 *
 * @throws {RangeError} On every rank, for bytes that are truncated, damaged or not finite.
 */
export function decodeMatrix(
  bytes: Uint8Array | ByteSource | undefined,
  options: DecodeOptions = {},
): DenseMatrix {
  const { communicator } = options.grid ?? serialGrid();
  const reader = together(communicator, () => {
    if (communicator.rank !== 0) return undefined;
    if (!bytes) throw new RangeError("Cannot read a matrix: rank 0 has no bytes, pass them there");
    return new MatrixReader(sourceOf(bytes), options.name ?? "the matrix");
  });
  const header = communicator.broadcastValue(reader?.header, 0);
  const { rows, columns, scalar, precision } = header;
  const A = new DenseMatrix(rows, columns, { ...options, scalar, precision });
  for (const { start, end } of evenSteps(columns, columnsAtOnce(header))) {
    const panel = reader && scratch("block", rows, end - start, scalar);
    together(communicator, () => reader?.read(numbersOf(panel!)));
    inDouble(lines(A, "columns", start, end), (part) => dealOut(part, panel, 0));
  }
  together(communicator, () => reader?.finish());
  return A;
}

function sourceOf(bytes: Uint8Array | ByteSource): ByteSource {
  if (!(bytes instanceof Uint8Array)) return bytes;
  return {
    size: bytes.length,
    read: (position, length) => bytes.subarray(position, position + length),
  };
}
