// DFTB+: dense hamsqr1.dat and oversqr.dat, and sparse hamreal1.dat and overreal.dat.

import { scalarWidth } from "@fermikit/kernels";
import { MAX_ORDER, MAX_POINTS } from "../_limits.ts";
import { ImageBuilder } from "../periodic/_images.ts";
import { periodicIfCoupled } from "../system/_layout.ts";
import { NumberCursor } from "../text/_number_cursor.ts";
import { CELL_FIELD, indexField, readIntegers } from "../text/_table.ts";
import type { Layout, WeightedPoint } from "../types.ts";
import { fromDense, single } from "./_assemble.ts";
import { checkSize, type Header, type TextFormat } from "./_format.ts";
import { weightsOf } from "./_weights.ts";

const SURPLUS = "more follows the last matrix that the header counts";

export const dftbDense: TextFormat = {
  name: "dftb-dense",
  recognize: (lines) => lines.some((line) => /^#\s*REAL\s+NALLORB\s+NKPOINT/i.test(line)),

  async open(text, options) {
    const fields = await text.readFields() ?? [];
    if (fields.length !== 3 || !/^[TF]$/i.test(fields[0])) {
      throw text.fail(
        "the header is truncated or damaged, expected T or F, the order and the number of k-points",
      );
    }
    const scalar = fields[0].toUpperCase() === "T" ? "real" : "complex";
    const size = text.integer(fields[1]), kPoints = text.integer(fields[2]);
    if (kPoints < 1 || kPoints > MAX_POINTS) {
      throw text.fail(`${kPoints} is not a number of k-points`);
    }
    checkSize(text, size, size, size * size * kPoints);
    const shape = { rows: size, columns: size, scalar } as const;

    const read = async (): Promise<Layout> => {
      const points: WeightedPoint[] = [];
      for (
        const weight of weightsOf(
          text,
          kPoints,
          options.weights,
          "see KPointsAndWeights in dftb_pin.hsd",
        )
      ) {
        const number = points.length + 1;
        await readIntegers(text, 1, { name: "k-point number", min: number, max: number });
        const values = await text.readNumbers(size * size * scalarWidth(scalar), "values");
        points.push({ weight, hamiltonians: [fromDense(shape, values, true)] });
      }
      if (await text.peek() !== undefined) throw text.fail(SURPLUS);
      return kPoints === 1 ? single(points[0].hamiltonians[0]) : { kind: "k-points", points };
    };
    return {
      header: { ...shape, entries: size * size, kPoints, unit: "hartree", notes: [] },
      read,
    };
  },
};

export const dftbSparse: TextFormat = {
  name: "dftb-sparse",
  recognize: (lines) => lines.some((line) => /^#\s*NATOM$/i.test(line)),

  async open(text) {
    const count = { name: "count", min: 1, max: MAX_ORDER };
    const [atoms] = await readIntegers(text, 1, count);
    // For each atom: its number, its neighbors, its orbitals.
    const table = await readIntegers(text, 3 * atoms, count);
    const atomOffsets = new Int32Array(atoms + 1);
    for (let a = 0; a < atoms; a++) {
      if (table[3 * a] !== a + 1) {
        throw text.fail(`atom ${a + 1} is numbered ${table[3 * a]} in the table of atoms`);
      }
      checkSize(text, atomOffsets[a] + table[3 * a + 2], 1, atomOffsets[a]);
      atomOffsets[a + 1] = atomOffsets[a] + table[3 * a + 2];
    }
    const size = atomOffsets[atoms];
    const header: Header = {
      rows: size,
      columns: size,
      scalar: "real",
      unit: "hartree",
      atomOffsets,
      notes: [],
    };

    const read = async (): Promise<Layout> => {
      const builder = new ImageBuilder({ size, scalar: "real" }, text);
      const cursor = new NumberCursor(text), atom = indexField("atom", atoms);
      for (let a = 0; a < atoms; a++) {
        for (let neighbor = 0; neighbor < table[3 * a + 1]; neighbor++) {
          if (cursor.available < 6) await cursor.fill(6);
          const own = cursor.integer(atom);
          cursor.number();
          const b = cursor.integer(atom);
          const x = cursor.integer(CELL_FIELD),
            y = cursor.integer(CELL_FIELD),
            z = cursor.integer(CELL_FIELD);
          if (own !== a || b < a) {
            throw cursor.fail(`expected a block of atom ${a + 1} with itself or a later atom`);
          }
          const columns = table[3 * b + 2], count = table[3 * a + 2] * columns;
          if (cursor.available < count) await cursor.fill(count);
          const image = builder.image(x, y, z), opposite = builder.image(-x, -y, -z);
          for (let p = 0; p < count; p++) {
            const i = atomOffsets[a] + Math.floor(p / columns), j = atomOffsets[b] + p % columns;
            const value = cursor.number();
            builder.add(image, i, j, value);
            // An atom's own images are all listed, R and −R.
            if (a !== b) builder.add(opposite, j, i, value);
          }
        }
      }
      if (!await cursor.atEnd()) throw cursor.fail(SURPLUS);
      return periodicIfCoupled({ hamiltonians: [builder.finish()] });
    };
    return { header, read };
  },
};
