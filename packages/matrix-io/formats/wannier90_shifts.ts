// The shifts of Wannier90's _wsvec.dat, which make its interpolation accurate. Entries are numbered
// image by image and row by row, and only their numbers are kept until the file has been read.

import { scalarWidth } from "@fermikit/kernels";
import { csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_CELL, MAX_POINTS } from "../_limits.ts";
import { grow } from "../bytes/_grow.ts";
import { cellKey, countEntries } from "../periodic/_images.ts";
import { NumberCursor } from "../text/_number_cursor.ts";
import { CELL_FIELD, indexField } from "../text/_table.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { PeriodicMatrix, Triple } from "../types.ts";
import { checkSize } from "./_format.ts";
import { COUNT } from "./wannier90.ts";

/** An image of the result, and the entries that have a share in it. */
interface Target {
  readonly cell: Triple;
  entries: Int32Array;
  length: number;
}

interface Shifts {
  readonly targets: Target[];
  /** Over how many images each entry is spread. */
  readonly counts: Int32Array;
}

async function readShifts(matrix: PeriodicMatrix, text: TextReader): Promise<Shifts> {
  const { size, images } = matrix, counts = new Int32Array(countEntries(matrix));
  const sources = new Map(images.map(({ cell }, m) => [cellKey(...cell), m]));
  const targets = new Map<number, Target>();
  await text.peek();
  if (/[a-z]/i.test(await text.peekLine() ?? "")) await text.readLine();
  const cursor = new NumberCursor(text), orbital = indexField("orbital", size);
  const misfit = (): Error =>
    cursor.fail("the entries do not fit the _hr.dat file, use files of one run");
  const component = (): number => cursor.integer(CELL_FIELD);

  const add = (entry: number, x: number, y: number, z: number): void => {
    const key = cellKey(x, y, z),
      isFar = Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > MAX_CELL;
    if (isFar || targets.size > MAX_POINTS) {
      throw cursor.fail(`the lattice vector (${x}, ${y}, ${z}) is beyond the limits`);
    }
    let target = targets.get(key);
    if (!target) {
      targets.set(key, target = { cell: [x, y, z], entries: new Int32Array(1), length: 0 });
    }
    target.entries = grow(target.entries, target.length + 1);
    target.entries[target.length++] = entry;
  };

  for (let p = 0; p < counts.length; p++) {
    if (cursor.available === 0 && await cursor.atEnd()) {
      throw cursor.fail("the file is truncated, or of another run than the _hr.dat file");
    }
    if (cursor.available < 6) await cursor.fill(6);
    const x = component(), y = component(), z = component(), m = sources.get(cellKey(x, y, z));
    const i = cursor.integer(orbital), j = cursor.integer(orbital), count = cursor.integer(COUNT);
    if (m === undefined) throw misfit();
    const entry = (m * size + i) * size + j;
    if (counts[entry] !== 0) throw misfit();
    counts[entry] = count;
    if (cursor.available < 3 * count) await cursor.fill(3 * count);
    for (let shift = 0; shift < count; shift++) {
      add(entry, x + component(), y + component(), z + component());
    }
  }
  if (!await cursor.atEnd()) throw misfit();
  return { targets: [...targets.values()], counts };
}

/** Spreads each entry of the dense H(R) evenly over the vectors R + T that the file lists for it. */
export async function applyShifts(
  matrix: PeriodicMatrix,
  text: TextReader,
): Promise<PeriodicMatrix> {
  const { size, scalar } = matrix, { targets, counts } = await readShifts(matrix, text);
  checkSize(text, targets.length * size, size, targets.reduce((sum, t) => sum + t.length, 0));
  const longest = targets.reduce((most, { length }) => Math.max(most, length), 0);
  const width = scalarWidth(scalar), values = new Float64Array(width * longest);
  const rowIndices = new Int32Array(longest), columnIndices = new Int32Array(longest);
  const images = targets.map(({ cell, entries, length }) => {
    for (let p = 0; p < length; p++) {
      const entry = entries[p], row = entry / size | 0;
      const stored = matrix.images[row / size | 0].matrix.values, at = width * (entry % size ** 2);
      rowIndices[p] = row % size;
      columnIndices[p] = entry % size;
      values[width * p] = stored[at] / counts[entry];
      if (width === 2) values[2 * p + 1] = stored[at + 1] / counts[entry];
    }
    return {
      cell,
      matrix: csrFromTriplets({
        ...{ rows: size, columns: size, scalar },
        rowIndices: rowIndices.subarray(0, length),
        columnIndices: columnIndices.subarray(0, length),
        values: values.subarray(0, width * length),
      }),
    };
  });
  return { size, scalar, images };
}
