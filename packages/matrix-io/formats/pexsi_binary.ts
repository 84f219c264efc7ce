// PEXSI binary: n and nnz, then column pointers, row indices and values, each after its count.

import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { checkFinite, checkStarts, fromCompressed, rebase, single } from "./_assemble.ts";
import { type ColumnLayout, toStarts } from "./_column_file.ts";
import { type BinaryFormat, checkSize, type Failing, type Header } from "./_format.ts";

/** Only the length tells real from complex, and PEXSI leaves the tail of a file it overwrites. */
function scalarOf(file: Failing, bytes: number, entries: number, given?: Scalar): Scalar {
  if (bytes < 8 * entries * scalarWidth(given ?? "real")) {
    throw file.fail(`the file is truncated, it ends before the last of its ${entries} values`);
  }
  if (given) return given;
  if (bytes === 8 * entries) return "real";
  if (bytes === 16 * entries) return "complex";
  throw file.fail(
    `${bytes} bytes are neither ${entries} real nor ${entries} complex values, so the file is ` +
      `truncated or has stale bytes at its end, pass --scalar real or --scalar complex if it is whole`,
  );
}

/** The layout, from the first words and the length of the file. */
export function pexsiLayout(
  file: Failing,
  words: Int32Array,
  known: { readonly length?: number; readonly scalar?: Scalar },
): ColumnLayout {
  const [size, entries] = words;
  checkSize(file, size, size, entries);
  const indicesAt = 20 + 4 * size, valuesAt = indicesAt + 4 * entries + 4;
  const scalar = known.length === undefined
    ? known.scalar
    : scalarOf(file, known.length - valuesAt, entries, known.scalar);
  const header: Header = { rows: size, columns: size, scalar, entries, notes: [] };
  const places = { pointersAt: 12, pointerWords: 1, indicesAt, valuesAt } as const;
  return { header, size, entries, scalar: scalar ?? "real", ...places };
}

export const pexsiBinary: BinaryFormat = {
  name: "pexsi",
  recognize: (words) => words[0] > 0 && words[2] === words[0] + 1 && words[3] === 1,

  async open(bytes, options) {
    const words = await bytes.readArray(Int32Array, 3, "the header");
    const layout = pexsiLayout(bytes, words, { length: bytes.size, scalar: options.scalar });
    const { header, size, entries } = layout;
    const readCount = async (what: string): Promise<void> => {
      const count = (await bytes.readView(4, what)).getInt32(0, true);
      if (count !== entries) {
        throw bytes.fail(`${what} are counted as ${count}, not ${entries}, the file is damaged`);
      }
    };
    return {
      header,
      async read() {
        const pointers = await bytes.readArray(Int32Array, size + 1, "the pointers");
        const starts = toStarts(bytes, pointers, layout, size);
        checkStarts(bytes, starts, entries);
        await readCount("the row indices");
        const indices = await bytes.readArray(Int32Array, entries, "the row indices");
        rebase(bytes, indices, 1, size);
        await readCount("the values");
        const stored = await bytes.readUpTo(Float64Array, 2 * entries);
        await bytes.drain();
        const scalar = scalarOf(bytes, bytes.offset - layout.valuesAt, entries, options.scalar);
        const values = stored.subarray(0, entries * scalarWidth(scalar));
        checkFinite(bytes, values, scalarWidth(scalar));
        const shape = { rows: size, columns: size, scalar };
        return single(fromCompressed(shape, { starts, indices, values, byColumn: true }));
      },
    };
  },
};
