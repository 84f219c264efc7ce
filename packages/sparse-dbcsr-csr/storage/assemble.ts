import { type BlockForm, MIRRORS } from "../matrix/form.ts";
import { type Batch, sortByKey } from "./batch.ts";
import {
  type BlockStorage,
  type BlockValues,
  copyNumbers,
  forDiagonalBlocks,
  forRows,
  zeroStorage,
} from "./storage.ts";

/** The packed sum of batches, all in the form's scalar. It is linear in the blocks. */
export function assemble(form: BlockForm, batches: readonly Batch[]): BlockStorage {
  const { rows: { sizes: heights }, columns: { sizes: widths } } = form.layout;
  const total = batches.reduce((sum, batch) => sum + batch.rows.length, 0);
  const rows = new Int32Array(total), columns = new Int32Array(total);
  const offsets = new Int32Array(total), origins = new Int32Array(total);
  for (let origin = 0, at = 0; origin < batches.length; at += batches[origin++].rows.length) {
    const batch = batches[origin];
    rows.set(batch.rows, at);
    columns.set(batch.columns, at);
    offsets.set(batch.offsets.subarray(0, batch.rows.length), at);
    origins.fill(origin, at, at + batch.rows.length);
  }
  const byColumn = sortByKey(columns, widths.length).order;
  const { order, starts } = sortByKey(rows, heights.length, byColumn);

  const rowStarts = new Int32Array(heights.length + 1), distinct = byColumn;
  let count = 0;
  forRows(heights.length, (i) => {
    for (let k = starts[i], last = -1; k < starts[i + 1]; k++) {
      if (columns[order[k]] !== last) distinct[count++] = last = columns[order[k]];
    }
    rowStarts[i + 1] = count;
  });
  const storage = zeroStorage(form, { rowStarts, blockColumns: distinct.slice(0, count) });

  const place = form.scalar === "real" ? placeReal : placeComplex;
  forRows(heights.length, (i) => {
    for (let k = starts[i], b = rowStarts[i] - 1, last = -1; k < starts[i + 1]; k++) {
      const item = order[k], j = columns[item], add = j === last;
      if (!add) b++, last = j;
      const batch = batches[origins[item]];
      place(batch, offsets[item], storage.values, storage.offsets[b], heights[i], widths[j], add);
    }
  });
  return storage;
}

/** Writes or adds one m × n block of a batch. */
type PlaceBlock = (
  batch: Omit<Batch, "rows" | "columns" | "offsets">,
  from: number,
  target: BlockValues,
  to: number,
  m: number,
  n: number,
  add: boolean,
) => void;

export const placeReal: PlaceBlock = (batch, from, target, to, m, n, add) => {
  const source = batch.values, factor = batch.factor.re, length = m * n;
  if (batch.transposed) {
    for (let c = 0; c < n; c++) {
      for (let r = 0, at = from + c; r < m; r++, at += n, to++) {
        target[to] = add ? target[to] + factor * source[at] : factor * source[at];
      }
    }
  } else if (add) {
    for (let k = 0; k < length; k++) target[to + k] += factor * source[from + k];
  } else if (factor === 1) {
    copyNumbers(source, from, target, to, length);
  } else {
    for (let k = 0; k < length; k++) target[to + k] = factor * source[from + k];
  }
};

export const placeComplex: PlaceBlock = (batch, from, target, to, m, n, add) => {
  const source = batch.values, { re, im } = batch.factor, sign = batch.conjugate ? -1 : 1;
  const down = batch.transposed ? 2 * n : 2, across = batch.transposed ? 2 : 2 * m;
  for (let c = 0; c < n; c++) {
    for (let r = 0, at = from + c * across; r < m; r++, at += down, to += 2) {
      const x = source[at], y = sign * source[at + 1];
      target[to] = (add ? target[to] : 0) + re * x - im * y;
      target[to + 1] = (add ? target[to + 1] : 0) + re * y + im * x;
    }
  }
};

/** Gives the diagonal blocks the form's symmetry exactly, from their upper triangles, in place. */
export function mirrorDiagonalBlocks(form: BlockForm, storage: BlockStorage): BlockStorage {
  if (form.symmetry === "general") return storage;
  const { sign, conjugate } = MIRRORS[form.symmetry], { values } = storage;
  const signs = form.scalar === "real" ? [sign] : [sign, conjugate ? -sign : sign];
  forDiagonalBlocks(storage, (i, offset) => {
    const m = form.layout.rows.sizes[i], width = signs.length;
    for (let part = 0; part < width; part++) {
      const at = offset + part, partSign = signs[part];
      for (let c = 0; c < m; c++) {
        if (partSign < 0) values[at + width * (c + c * m)] = 0;
        for (let r = c + 1; r < m; r++) {
          values[at + width * (r + c * m)] = partSign * values[at + width * (c + r * m)];
        }
      }
    }
  });
  return storage;
}
