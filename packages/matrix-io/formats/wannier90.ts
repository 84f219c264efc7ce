// Wannier90's _hr.dat, and the shifts of _wsvec.dat that make its interpolation accurate.

import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_ORDER } from "../_limits.ts";
import { FormatError } from "../format_error.ts";
import { cellKey, countEntries, ImageBuilder } from "../periodic/_images.ts";
import { indexField, readIntegers, readTable } from "../text/_table.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { Layout, PeriodicMatrix } from "../types.ts";
import { checkSize, type Header, isComment, type TextFormat } from "./_format.ts";
import { CELL_FIELD } from "./cell.ts";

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
  for (let p = 0; p < entries; p++) {
    const [x, y, z, i, j, count] = await readIntegers(text, 6, { ...CELL_FIELD, name: "index" });
    const block = blocks.get(cellKey(x, y, z));
    if (
      !block || Math.min(i, j, count) < 1 || Math.max(i, j) > size ||
      block.seen[(i - 1) * size + j - 1]++
    ) {
      throw text.fail(
        `the entry ${
          [x, y, z, i, j].join(" ")
        } does not fit the _hr.dat file, use files of one run`,
      );
    }
    const { re, im } = csrEntry(block.matrix, i - 1, j - 1);
    const T = await readIntegers(text, 3 * count, CELL_FIELD);
    for (let t = 0; t < T.length; t += 3) {
      builder.add(
        builder.image(x + T[t], y + T[t + 1], z + T[t + 2]),
        i - 1,
        j - 1,
        re / count,
        im / count,
      );
    }
  }
  if (await text.peek() !== undefined) {
    throw text.fail("it has more entries than the _hr.dat file, use files of one run");
  }
  return builder.finish();
}
