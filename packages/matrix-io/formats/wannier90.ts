// Wannier90's _hr.dat.

import { MAX_ORDER } from "../_limits.ts";
import { cellKey } from "../periodic/_images.ts";
import { NumberCursor } from "../text/_number_cursor.ts";
import { CELL_FIELD, indexField, readIntegers } from "../text/_table.ts";
import type { Layout, PeriodicMatrix, Triple } from "../types.ts";
import { fromDense } from "./_assemble.ts";
import { checkSize, type Header, isComment, type TextFormat } from "./_format.ts";

export const COUNT = { name: "count", min: 1, max: MAX_ORDER };
const ONE_INTEGER = /^\s*\d+[\s;]*$/;

/** The lines "R1 R2 R3 i j re im" of one lattice vector, as a dense complex block by rows. */
function takeBlock(
  cursor: NumberCursor,
  size: number,
  degeneracy: number,
): { cell: Triple; values: Float64Array } {
  const values = new Float64Array(2 * size * size), seen = new Uint8Array(size * size);
  const orbital = indexField("orbital", size);
  let cell: Triple | undefined;
  for (let line = 0; line < size * size; line++) {
    const x = cursor.integer(CELL_FIELD),
      y = cursor.integer(CELL_FIELD),
      z = cursor.integer(CELL_FIELD);
    const p = cursor.integer(orbital) * size + cursor.integer(orbital);
    cell ??= [x, y, z];
    if (x !== cell[0] || y !== cell[1] || z !== cell[2] || seen[p]++) {
      throw cursor.fail(
        `the block of the lattice vector (${cell}) does not list each of its entries once`,
      );
    }
    values[2 * p] = cursor.number() / degeneracy;
    values[2 * p + 1] = cursor.number() / degeneracy;
  }
  return { cell: cell!, values };
}

/** The blocks on one shared pattern; real if no entry has an imaginary part. */
function toMatrix(blocks: { cell: Triple; values: Float64Array }[], size: number): PeriodicMatrix {
  const complex = blocks.some(({ values }) =>
    values.some((value, p) => p % 2 === 1 && value !== 0)
  );
  const scalar = complex ? "complex" : "real";
  const pattern = fromDense({ rows: size, columns: size, scalar }, new Float64Array(0), false);
  const realParts = (values: Float64Array) =>
    values.subarray(0, size * size).map((_, p) => values[2 * p]);
  const images = blocks.map(({ cell, values }) => ({
    cell,
    matrix: { ...pattern, values: complex ? values : realParts(values) },
  }));
  return { size, scalar, images };
}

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
      const cursor = new NumberCursor(text),
        blocks = new Map<number, { cell: Triple; values: Float64Array }>();
      for (const degeneracy of degeneracies) {
        await cursor.fill(7 * size * size);
        const block = takeBlock(cursor, size, degeneracy);
        if (blocks.has(cellKey(...block.cell))) {
          throw cursor.fail(`the lattice vector (${block.cell}) appears twice`);
        }
        blocks.set(cellKey(...block.cell), block);
      }
      if (!await cursor.atEnd()) {
        throw cursor.fail(`more follows the ${images} blocks that the header counts`);
      }
      const matrix = toMatrix([...blocks.values()], size);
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
