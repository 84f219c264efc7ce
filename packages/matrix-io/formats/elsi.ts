// ELSI binary: 16 header words, n column pointers, row indices, values.

import { scalarWidth } from "@fermikit/kernels";
import { checkFinite, checkStarts, fromCompressed, rebase, single } from "./_assemble.ts";
import { type ColumnLayout, toStarts } from "./_column_file.ts";
import { type BinaryFormat, checkSize, type Failing } from "./_format.ts";

export const ELSI_MAGIC = 170915;
export const ELSI_UNSET = -910910;

/** The layout, from the first 32 words. Words have 8 bytes since ELSI 2.9, and 4 before. */
export function elsiLayout(file: Failing, words: Int32Array): ColumnLayout {
  const pointerWords = words[1] === 0 ? 2 : 1;
  if (words.length < 16 * pointerWords) throw file.fail("the file is truncated within its header");
  const word = (k: number): number =>
    pointerWords === 1 ? words[k] : (words[2 * k] >>> 0) + 2 ** 32 * words[2 * k + 1];
  const [type, size, electrons, entries] = [2, 3, 4, 5].map(word);
  if (type !== 0 && type !== 1) throw file.fail(`the header has the unknown value type ${type}`);
  checkSize(file, size, size, entries);
  const scalar = type === 1 ? "complex" : "real";
  const indicesAt = 4 * pointerWords * (16 + size);
  return {
    header: {
      ...{ rows: size, columns: size, scalar, entries, notes: [] },
      ...electrons > 0 && { electrons },
    },
    ...{ size, entries, scalar, pointerWords, indicesAt },
    pointersAt: 64 * pointerWords,
    valuesAt: indicesAt + 4 * entries,
  };
}

export const elsi: BinaryFormat = {
  name: "elsi",
  // PEXSI's file of a matrix of order 170915 starts with the same word.
  recognize: (words) => words[0] === ELSI_MAGIC && words[2] !== ELSI_MAGIC + 1,

  async open(bytes) {
    const head = await bytes.peek(128);
    const layout = elsiLayout(bytes, new Int32Array(head.buffer, 0, head.length >> 2));
    const { header, size, entries, scalar, pointerWords } = layout, width = scalarWidth(scalar);
    bytes.require(layout.valuesAt + 8 * width * entries, `its ${entries} entries`);
    return {
      header,
      async read() {
        await bytes.readView(layout.pointersAt, "the header");
        const pointers = await bytes.readArray(Int32Array, size * pointerWords, "the pointers");
        const starts = toStarts(bytes, pointers, layout, size);
        checkStarts(bytes, starts, entries);
        const indices = await bytes.readArray(Int32Array, entries, "the row indices");
        rebase(bytes, indices, 1, size);
        const values = await bytes.readArray(Float64Array, width * entries, "the values");
        checkFinite(bytes, values, width);
        const shape = { rows: size, columns: size, scalar };
        return single(fromCompressed(shape, { starts, indices, values, byColumn: true }));
      },
    };
  },
};
