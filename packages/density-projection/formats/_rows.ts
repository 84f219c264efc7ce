import type { RunControls } from "@fermikit/blacs-grid";
import type { TextReader } from "@fermikit/matrix-io/internal";

/** Options for reading geometries and basis sets. */
export interface TextOptions extends RunControls {
  /** Read 1,5 as 1.5. Otherwise such a number is refused. */
  readonly decimalComma?: boolean;
}

/**
 * The fields of the next line that has any, without comments.
 *
 * A star starts a comment only in the first column, since elsewhere it is Fortran's overflow mark.
 */
export async function readRow(text: TextReader): Promise<string[] | undefined> {
  for (let line; (line = await text.readLine()) !== undefined;) {
    const content = line.replace(/^\s*\*+\s*$|^\*.*|[#!$].*/s, "").trim();
    if (content) return content.split(/\s+/);
  }
}
