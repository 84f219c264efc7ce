import { scalarWidth } from "@fermikit/kernels";
import { checkCsr, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_ENTRIES } from "../_limits.ts";
import { type Meter, streamOf } from "../bytes/streams.ts";
import { checkFinite } from "../formats/_assemble.ts";
import { encodeElsi, encodePexsi } from "./_binary.ts";
import { encodeMatrixMarket } from "./_matrix_market.ts";
import { encodeNpy, encodeNpz } from "./_numpy.ts";

/** A format that can be written. */
export type OutputFormat = "mtx" | "npz" | "npy" | "elsi" | "pexsi" | "cp2k" | "cp2k-binary";

/** The options of {@linkcode writeMatrix}. */
export interface WriteOptions {
  /** The default is Matrix Market. */
  readonly format?: OutputFormat;
  /** The electron count for ELSI's header, where it is rounded. */
  readonly electrons?: number;
}

/** The usual file extension of each format that can be written. */
export const OUTPUT_FORMATS: Readonly<Record<OutputFormat, { readonly extension: string }>> = {
  "mtx": { extension: ".mtx" },
  "npz": { extension: ".npz" },
  "npy": { extension: ".npy" },
  "elsi": { extension: ".csc" },
  "pexsi": { extension: ".csc" },
  "cp2k": { extension: ".csr" },
  "cp2k-binary": { extension: ".csr" },
};

/** The format that a file name suggests: ELSI for `.csc`, and CP2K's text for `.csr`. */
export function outputFormatOf(path: string): OutputFormat | undefined {
  const formats = Object.keys(OUTPUT_FORMATS) as OutputFormat[];
  return formats.find((format) => path.toLowerCase().endsWith(OUTPUT_FORMATS[format].extension));
}

async function* encodeCp2k(matrix: CsrMatrix, options: WriteOptions): AsyncGenerator<Uint8Array> {
  const { encodeCp2kCsr } = await import("@fermikit/sparse-dbcsr-csr");
  yield* encodeCp2kCsr(matrix, { format: options.format === "cp2k-binary" ? "binary" : "text" });
}

type Encoder = (
  matrix: CsrMatrix,
  options: WriteOptions,
  meter: Meter,
) => Iterator<Uint8Array> | AsyncIterator<Uint8Array>;
const ENCODERS: Readonly<Record<OutputFormat, Encoder>> = {
  "mtx": (matrix, _, meter) => encodeMatrixMarket(matrix, meter),
  "npz": encodeNpz,
  "npy": encodeNpy,
  "elsi": encodeElsi,
  "pexsi": encodePexsi,
  "cp2k": encodeCp2k,
  "cp2k-binary": encodeCp2k,
};

/** Why the format cannot hold the matrix, if it cannot. */
function obstacle(matrix: CsrMatrix, format: OutputFormat): string | undefined {
  const { rows, columns, rowStarts, columnIndices, values } = matrix;
  if (format === "mtx") return undefined;
  if (format === "npy") {
    return rows * columns > MAX_ENTRIES
      ? `a dense array is limited to ${MAX_ENTRIES} entries`
      : undefined;
  }
  if (format === "npz") {
    const bytes = rowStarts.byteLength + columnIndices.byteLength + values.byteLength;
    return bytes > 4e9 ? "the archive is limited to 4 GB" : undefined;
  }
  if (rows !== columns) return "the format holds square matrices only";
  if (
    format.startsWith("cp2k") && rowStarts[rows - 1] === rowStarts[rows] &&
    !columnIndices.includes(rows - 1)
  ) {
    return "the format cannot record that the last row and column are empty";
  }
}

/**
 * A matrix as the bytes of a file, made as they are read. Every format reads back to the same
 * doubles, except CP2K's text with its 14 digits. Matrix Market gets one triangle if the matrix
 * is exactly symmetric or Hermitian.
 *
 * @throws {RangeError} If a value is not finite, or the format cannot hold the matrix.
 *
 * @example
 * ```ts
 * import { writeMatrix } from "@fermikit/matrix-io";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const text = await new Response(writeMatrix(csrFromDense([[2, 0.1], [0.1, 2]]))).text();
 * assertEquals(text.split("\n").slice(1), ["2 2 3", "1 1 2", "2 1 1e-1", "2 2 2", ""]);
 * ```
 */
export function writeMatrix(
  matrix: CsrMatrix,
  options: WriteOptions = {},
): ReadableStream<Uint8Array> {
  const { format = "mtx" } = options;
  const fail = (cause: string): Error =>
    new RangeError(
      `Cannot write a ${matrix.rows} × ${matrix.columns} matrix as ${format}: ${cause}`,
    );
  if (!Object.hasOwn(ENCODERS, format)) {
    throw fail(`choose from ${Object.keys(ENCODERS).join(", ")}`);
  }
  checkFinite({ fail }, matrix.values, scalarWidth(matrix.scalar));
  checkCsr(matrix, "the matrix");
  const cause = obstacle(matrix, format);
  if (cause) throw fail(`${cause}, use --format mtx`);
  const meter = { share: 0 };
  return streamOf(ENCODERS[format](matrix, options, meter), meter);
}
