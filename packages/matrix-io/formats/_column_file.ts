// What ELSI's and PEXSI's binary files share: three arrays of a compressed-column matrix, from 1.

import type { Scalar } from "@fermikit/kernels";
import type { Failing, Header } from "./_format.ts";

/** Where the arrays of such a file lie, in bytes. */
export interface ColumnLayout {
  readonly header: Header;
  readonly size: number;
  readonly entries: number;
  readonly scalar: Scalar;
  readonly pointersAt: number;
  /** 32-bit words in a pointer. */
  readonly pointerWords: 1 | 2;
  readonly indicesAt: number;
  readonly valuesAt: number;
}

/** `count` + 1 pointers from 0. Those that `words` lacks point past the last entry. */
export function toStarts(
  file: Failing,
  words: Int32Array,
  layout: Pick<ColumnLayout, "entries" | "pointerWords">,
  count: number,
): Int32Array {
  const { entries, pointerWords } = layout;
  const starts = new Int32Array(count + 1).fill(entries);
  for (let j = 0; j * pointerWords < words.length; j++) {
    starts[j] = words[j * pointerWords] - 1;
    if (starts[j] < 0 || starts[j] > entries || (pointerWords === 2 && words[2 * j + 1] !== 0)) {
      throw file.fail(`a column pointer lies outside the ${entries} entries, the file is damaged`);
    }
  }
  return starts;
}
