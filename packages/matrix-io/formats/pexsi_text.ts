// PEXSI text: "n n nnz 0" (SIESTA omits the 0), column pointers, row indices, values.

import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { splitFields } from "../text/_spelling.ts";
import { indexField, readIntegers } from "../text/_table.ts";
import { checkStarts, fromCompressed } from "./_assemble.ts";
import { checkSize, type Header, isComment, type TextFormat } from "./_format.ts";

export const pexsiText: TextFormat = {
  name: "pexsi-text",

  recognize(lines) {
    const words = splitFields(lines.filter((line) => !isComment(line)).join(" ").slice(0, 200));
    const [rows, columns, , fourth, fifth] = words;
    return words.slice(0, 6).every((word) => /^\+?\d+$/.test(word)) && rows === columns &&
      (fourth === "1" || (fourth === "0" && fifth === "1"));
  },

  async open(text, options) {
    const [size, , entries] = await text.readNumbers(3, "numbers of the header");
    checkSize(text, size, size, entries);
    // The fourth number is 0, whereas the first pointer is 1.
    const fromSiesta = await text.peek() !== "0";
    if (!fromSiesta) await text.readNumbers(1);
    const header: Header = { rows: size, columns: size, entries, notes: [] };
    if (fromSiesta) header.unit = "rydberg";
    return {
      header,
      async read() {
        const starts = await readIntegers(
          text,
          size + 1,
          indexField("column pointer", entries + 1),
        );
        checkStarts(text, starts, entries);
        const indices = await readIntegers(text, entries, indexField("row index", size));
        const first = await text.readNumbers(entries, "values");
        const rest = await text.readUpTo(entries);
        const more = await text.peek() !== undefined;
        const twice = entries > 0 && rest.length === entries && !more;
        const count = `${more ? "over " : ""}${
          entries + rest.length
        } numbers follow ${entries} indices`;

        // Some of PEXSI's examples end with a vector of n numbers, which it never reads.
        if (!options.scalar && !twice && (more || (rest.length > 0 && rest.length !== size))) {
          throw text.fail(
            `${count}, so the file is truncated or has data at its end, ` +
              `pass --scalar real or --scalar complex if it is whole`,
          );
        }
        const scalar = options.scalar ?? (twice && !fromSiesta ? "complex" : "real");
        if (entries + rest.length < entries * scalarWidth(scalar)) {
          throw text.fail(`the file is truncated or not complex, only ${count}`);
        }
        let channels = [first];
        if (scalar === "complex") {
          channels = [largeArray(Float64Array, 2 * entries)];
          channels[0].set(first);
          channels[0].set(rest, entries);
        } else if (twice && fromSiesta) channels.push(rest);
        else if (rest.length > 0) header.notes.push(`${text.name}: ${count}; the rest was ignored`);

        const shape = { rows: size, columns: size, scalar };
        const hamiltonians = channels.map((values) =>
          fromCompressed(shape, { starts, indices, values, byColumn: !fromSiesta })
        );
        return { kind: "single", hamiltonians };
      },
    };
  },
};
