// A unit cell as a table "r1 r2 r3 i j h s", with one of each pair (r, i, j) and (−r, j, i).

import { FormatError } from "../format_error.ts";
import { countEntries, ImageBuilder } from "../periodic/_images.ts";
import { CELL_FIELD, readTable } from "../text/_table.ts";
import { checkSize, type Header, type TextFormat } from "./_format.ts";

const FACT = /^\s*#\s*(orbitals|electrons)[\s:=]+(\S+?)[\s;]*$/i;

export const cell: TextFormat = {
  name: "cell",
  recognize: (lines) => lines.some((line) => /^orbitals$/i.test(FACT.exec(line)?.[1] ?? "")),

  async open(text) {
    const header: Header = {
      unit: "hartree",
      scalar: "real",
      spin: "paired",
      hasOverlap: true,
      notes: [],
    };
    let size = 0, line;
    while ((line = await text.peekLine()) !== undefined && !/^[\s;"]*[-+−]?\d/.test(line)) {
      await text.readLine();
      const [, fact, value] = FACT.exec(line) ?? [];
      if (fact?.toLowerCase() === "orbitals") size = text.integer(value);
      else if (fact) header.electrons = text.number(value);
      if (/^[\s#]*r1\s/i.test(line) && !/^[\s#]*r1\s+r2\s+r3\s+i\s+j\s+h\s+s[\s;]*$/i.test(line)) {
        throw text.fail(`the columns must be "r1 r2 r3 i j h s", in this order`);
      }
    }
    if (line === undefined) throw text.fail("the file is truncated, it has no entries");
    checkSize(text, size, size, 0);

    const read = async () => {
      const orbital = { name: "orbital", min: 0, max: size - 1 };
      const { length, integers: [x, y, z, i, j], reals } = await readTable(text, {
        integers: [CELL_FIELD, CELL_FIELD, CELL_FIELD, orbital, orbital],
        reals: 2,
      });
      const [hamiltonian, overlap] = [0, 1].map((field) => {
        const builder = new ImageBuilder({ size, scalar: "real", capacity: 2 * length }, text);
        for (let p = 0; p < length; p++) {
          const value = reals[2 * p + field];
          builder.add(builder.image(x[p], y[p], z[p]), i[p], j[p], value);
          if (i[p] !== j[p] || x[p] || y[p] || z[p]) {
            builder.add(builder.image(-x[p], -y[p], -z[p]), j[p], i[p], value);
          }
        }
        const matrix = builder.finish();
        if (countEntries(matrix) === builder.count) return matrix;
        const cause = "an entry appears twice, list only one of each pair (r, i, j) and (−r, j, i)";
        throw new FormatError(text.name, cause);
      });
      return { kind: "periodic" as const, hamiltonians: [hamiltonian], overlap };
    };
    return { header, read };
  },
};
