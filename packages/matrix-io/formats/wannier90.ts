// Wannier90's _hr.dat, and the shifts of _wsvec.dat that make its interpolation accurate.

import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_ORDER } from "../_limits.ts";
import { FormatError } from "../format_error.ts";
import { cellKey, countEntries, ImageBuilder } from "../periodic/_images.ts";
import { NumberCursor } from "../text/_number_cursor.ts";
import { CELL_FIELD, indexField, readIntegers, readTable } from "../text/_table.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { Layout, PeriodicMatrix } from "../types.ts";
import { checkSize, type Header, isComment, type TextFormat } from "./_format.ts";

const COUNT = { name: "count", min: 1, max: MAX_ORDER };
const ONE_INTEGER = /^\s*\d+[\s;]*$/;

export const wannier90: TextFormat = {
  name: "wannier90",

  recognize(lines) {
    // The first line is free text, and can be blank or look like a comment.
    const plain = lines.filter((line) => !isComment(line));
    const rest = ONE_INTEGER.test(plain[0]) ? plain : plain.slice(1);
    return ONE_INTEGER.test(rest[0]) && ONE_INTEGER.test(rest[1]) && /^[\d\s;]+$/.test(rest[2]);
  },

  async open(text) {
    await text.peek();
    if (!ONE_INTEGER.test(await text.peekLine() ?? "")) await text.readLine();
    const [size, images] = await readIntegers(text, 2, COUNT), entries = images * size * size;
    checkSize(text, size, size, entries);
    const header: Header = { rows: size, columns: size, entries, images, unit: "ev", notes: [] };

    const read = async (): Promise<Layout> => {
      const degeneracies = await readIntegers(text, images, { ...COUNT, name: "degeneracy" });
      const orbital = indexField("orbital", size);
      const { integers: [x, y, z, i, j], reals } = await readTable(text, {
        integers: [CELL_FIELD, CELL_FIELD, CELL_FIELD, orbital, orbital],
        reals: 2,
        count: entries,
      });
      const scalar = reals.some((value, p) => p % 2 === 1 && value !== 0) ? "complex" : "real";
      const builder = new ImageBuilder({ size, scalar, capacity: entries }, text);
      const disorder = new FormatError(
        text.name,
        `the lines are not ${images} full blocks, one for each lattice vector`,
      );
      for (let p = 0; p < entries; p++) {
        const image = builder.image(x[p], y[p], z[p]), d = degeneracies[image];
        if (image !== Math.floor(p / size ** 2)) throw disorder;
        builder.add(image, i[p], j[p], reals[2 * p] / d, reals[2 * p + 1] / d);
      }
      const matrix = builder.finish();
      if (countEntries(matrix) !== entries) throw disorder;
      const points = degeneracies.reduce((sum, d) => sum + 1 / d, 0);
      if (Math.abs(points - Math.round(points)) > 1e-6) {
        header.notes.push(
          `The degeneracies in ${text.name} do not add up to a whole k-mesh; it may be cut or edited`,
        );
      }
      return { kind: "periodic", hamiltonians: [matrix] };
    };
    return { header, read };
  },
};

/** Spreads each entry of H(R) evenly over the vectors R + T that `_wsvec.dat` lists for it. */
export async function applyShifts(
  matrix: PeriodicMatrix,
  text: TextReader,
): Promise<PeriodicMatrix> {
  const { size, scalar } = matrix, entries = countEntries(matrix);
  const blocks = new Map(matrix.images.map(({ cell, matrix }) => {
    return [cellKey(...cell), { matrix, seen: new Uint8Array(size * size) }];
  }));
  await text.peek();
  if (/[a-z]/i.test(await text.peekLine() ?? "")) await text.readLine();
  const builder = new ImageBuilder({ size, scalar, capacity: entries }, text);
  const cursor = new NumberCursor(text), orbital = indexField("orbital", size);
  const misfit = (): Error =>
    cursor.fail("the entries do not fit the _hr.dat file, use files of one run");
  for (let p = 0; p < entries; p++) {
    if (cursor.available < 6) await cursor.fill(6);
    const x = cursor.integer(CELL_FIELD),
      y = cursor.integer(CELL_FIELD),
      z = cursor.integer(CELL_FIELD);
    const i = cursor.integer(orbital), j = cursor.integer(orbital), count = cursor.integer(COUNT);
    const block = blocks.get(cellKey(x, y, z));
    if (!block || block.seen[i * size + j]++) throw misfit();
    const { re, im } = csrEntry(block.matrix, i, j);
    if (cursor.available < 3 * count) await cursor.fill(3 * count);
    for (let shift = 0; shift < count; shift++) {
      const image = builder.image(
        x + cursor.integer(CELL_FIELD),
        y + cursor.integer(CELL_FIELD),
        z + cursor.integer(CELL_FIELD),
      );
      builder.add(image, i, j, re / count, im / count);
    }
  }
  if (!await cursor.atEnd()) throw misfit();
  return builder.finish();
}
