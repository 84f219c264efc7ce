/** A place in a text file, counted from 1. */
export interface Place {
  /** The line. */
  readonly line?: number;
  /** The character within the line. */
  readonly position?: number;
}

/** A file that is missing, damaged, ambiguous or beyond a limit. The message names the cause. */
export class FormatError extends RangeError {
  /** The name or path of the file. */
  readonly file: string;
  /** The line at fault, from 1, where one is. */
  readonly line?: number;
  /** The character at fault within that line, from 1. */
  readonly position?: number;

  /** Words the message as "Cannot read FILE, line L, position P: CAUSE". */
  constructor(file: string, cause: string, place: Place = {}) {
    const line = place.line === undefined ? "" : `, line ${place.line}`;
    const position = place.position === undefined ? "" : `, position ${place.position}`;
    super(`Cannot read ${file}${line}${position}: ${cause}`);
    this.name = "FormatError";
    this.file = file;
    this.line = place.line;
    this.position = place.position;
  }
}

/** A piece of a file for a message: short, in quotes, with nothing that steers a terminal. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{C}/gu, "?")}"`;
}
