import { checkChoice } from "@fermikit/kernels/internal";
import { together } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { replicate } from "../exchange/_collect.ts";
import { evenSteps } from "../exchange/_panels.ts";
import { numbersOf, scratch } from "../exchange/_scratch.ts";
import { checkFinite } from "../matrix/_checks.ts";
import { lines } from "../matrix/_parts.ts";
import { asDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { bytesPerNumber, columnsAtOnce, formatHeader, type Header } from "./_header.ts";

/** How a matrix is written. */
export interface EncodeOptions {
  /** Binary by default. */
  readonly format?: "binary" | "text";
  /** For text: lines that are written below the first as comments. */
  readonly comment?: string;
  /** For text: significant digits, from 1 to 17. By default as many as restore each number. */
  readonly digits?: number;
}

/** Hands the bytes of a finite matrix to `write`, in chunks that it may keep, on rank 0 alone. */
export function encodeMatrix(
  A: DenseMatrix,
  write: (chunk: Uint8Array) => void,
  options: EncodeOptions = {},
): void {
  const { format = "binary", comment, digits } = options, { communicator } = A.grid;
  checkChoice("format", format, ["binary", "text"]);
  if (digits !== undefined && !(Number.isInteger(digits) && digits >= 1 && digits <= 17)) {
    throw new RangeError(`Cannot write ${digits} digits: ask for 1 to 17`);
  }
  checkFinite("write a matrix", A);
  const { rows, columns, scalar, precision } = A,
    header = { format, scalar, precision, rows, columns };
  const emit = (contents: () => string | Uint8Array) =>
    together(communicator, () => {
      if (communicator.rank !== 0) return;
      const chunk = contents();
      write(typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk);
    });

  const comments = format === "text" && comment ? comment.split(/\r\n?|\n/) : [];
  emit(() => formatHeader(header) + comments.map((line) => `% ${line}\n`).join(""));
  for (const { start, end } of evenSteps(columns, columnsAtOnce(header))) {
    const panel = communicator.rank === 0 ? scratch("block", rows, end - start, scalar) : undefined;
    replicate(asDouble(lines(A, "columns", start, end)), panel, (rank) => rank === 0);
    emit(() => {
      const numbers = numbersOf(panel!);
      return format === "text" ? asText(numbers, header, digits) : asBytes(numbers, header);
    });
  }
}

function asText(numbers: Float64Array, { scalar }: Header, digits?: number): string {
  const width = scalarWidth(scalar);
  return Array.from(numbers, (number, at) => {
    return (digits ? number.toExponential(digits - 1) : number) + ((at + 1) % width ? " " : "\n");
  }).join("");
}

function asBytes(numbers: Float64Array, header: Header): Uint8Array {
  const size = bytesPerNumber(header), bytes = new DataView(new ArrayBuffer(size * numbers.length));
  for (let at = 0; at < numbers.length; at++) {
    if (size === 8) bytes.setFloat64(8 * at, numbers[at], true);
    else bytes.setFloat32(4 * at, numbers[at], true);
  }
  return new Uint8Array(bytes.buffer);
}
