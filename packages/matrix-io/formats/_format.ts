// What a reader must offer to enter the table of formats.

import { sizeProblem } from "../_limits.ts";
import type { ByteReader } from "../bytes/byte_reader.ts";
import type { ChunkSource } from "../bytes/source.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { Description, FormatName, Layout, ReadOptions } from "../types.ts";

/** What a file says about itself. */
export interface Header extends Partial<Omit<Description, "format" | "compressed">> {
  notes: string[];
  /** Which matrix the file says it holds. */
  role?: "hamiltonian" | "overlap" | "spin-up" | "spin-down";
  /** Whether the cell images were summed, which leaves the matrix at Γ. */
  folded?: boolean;
}

/** A file whose header has been read. */
export interface Opened {
  /** Lacks `rows` if it cannot be known without the body. `read` completes it. */
  readonly header: Header;
  read(): Promise<Layout>;
}

export interface BinaryFormat {
  readonly name: FormatName;
  /** Judges by the first bytes, given as words too; a word past the end is undefined. */
  recognize(words: Int32Array, head: Uint8Array): boolean;
  /** `source` is there if the file can be read out of order. */
  open(bytes: ByteReader, options: ReadOptions, source?: ChunkSource): Promise<Opened>;
}

export interface TextFormat {
  readonly name: FormatName;
  /** Judges by the first lines, trimmed, without the blank ones. */
  recognize(lines: readonly string[]): boolean;
  open(text: TextReader, options: ReadOptions): Promise<Opened>;
}

/** A reader, as far as it words errors. */
export interface Failing {
  fail(cause: string): Error;
}

/** Refuses a size that is impossible or beyond the limits. */
export function checkSize(file: Failing, rows: number, columns: number, entries: number): void {
  const problem = sizeProblem(rows, columns, entries);
  if (problem) throw file.fail(problem);
  if (rows === 0 || columns === 0) throw file.fail(`the matrix is empty, ${rows} × ${columns}`);
}

/** Whether a line is a comment in the formats that have no rule of their own. */
export function isComment(line: string): boolean {
  return /^[#%!]/.test(line);
}
