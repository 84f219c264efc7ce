// Numbers as strings: every spelling, slowly. The scanner hands over what it does not know.

import { quote } from "../format_error.ts";

const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;

/** The value of a word, or NaN. It can be infinite if the exponent is too large. */
export function parseNumber(word: string, decimalComma = false): number {
  let plain = word.replace(/^"(.*)"$/, "$1").replaceAll("−", "-");
  if (decimalComma) plain = plain.replace(",", ".");
  const match = NUMBER.exec(plain);
  if (!match || (match[3] && !match[1].includes("."))) return NaN;
  return Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`);
}

/** Why a word is not a finite number, and what to do about it. */
export function whyNotNumber(word: string): string {
  const shown = quote(word);
  if (word.includes("**")) {
    return `${shown} stands for a value that overflowed its Fortran field, write the file again`;
  }
  if (/^[+-]?(nan|inf|1\.#)/i.test(word) || !Number.isNaN(parseNumber(word))) {
    return `${shown} is not a finite number`;
  }
  if (!Number.isNaN(parseNumber(word, true))) {
    return `${shown} has a comma, pass --decimal-comma if it is the decimal mark`;
  }
  if (/^[\d.,eE+-]*,[\d.,eE+-]*$/.test(word)) {
    return `${shown} is not a number, separate numbers by blanks or tabs and do not group digits`;
  }
  return `${shown} is not a number`;
}

/** The words of a line, up to one that starts with any of `comments`. */
export function splitFields(line: string, comments = ""): string[] {
  const fields = line.split(/[\s;]+/).filter((field) => field !== "");
  const comment = fields.findIndex((field) => comments.includes(field[0]));
  return comment < 0 ? fields : fields.slice(0, comment);
}
