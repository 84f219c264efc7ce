// SIESTA's rows are unsorted and run through all images. Every matrix of a file has the same
// pattern, so it is sorted once, and each matrix then only scatters its values.

import { largeArray } from "@fermikit/kernels/internal";
import { cellKey } from "../../periodic/_images.ts";
import type { PeriodicMatrix, Triple } from "../../types.ts";
import { checkSize, type Failing } from "../_format.ts";

/** Column c is orbital c mod size of image ⌊c / size⌋. */
export interface Pattern {
  readonly size: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/** Up to this many words for each entry of a row, looking at all of them beats sorting. */
const SCAN_RATIO = 4;

/** The entries of all images in one list, image after image. */
class Arrangement {
  readonly indices: Int32Array;
  /** Where each image starts in the list, and where its next entry goes. */
  readonly firsts: Int32Array;
  readonly next: Int32Array;
  readonly #size: number;
  /** A bit for each column that the current row has, and the words that are not zero. */
  readonly #bits: Int32Array;
  readonly #words: Int32Array;
  /** The place of each column of the current row. */
  readonly #places: Int32Array;

  constructor({ size, columns }: Pattern, images: number) {
    this.#size = size;
    this.firsts = new Int32Array(images + 1);
    for (let p = 0; p < columns.length; p++) this.firsts[(columns[p] / size | 0) + 1]++;
    for (let m = 0; m < images; m++) this.firsts[m + 1] += this.firsts[m];
    this.next = this.firsts.slice();
    this.indices = largeArray(Int32Array, columns.length);
    this.#places = new Int32Array(size * images);
    this.#bits = new Int32Array((size * images >> 5) + 1);
    this.#words = new Int32Array(this.#bits.length);
  }

  /** Sets the bits of a row, lists their words in rising order and returns how many there are. */
  #mark(row: Int32Array): number {
    const bits = this.#bits, words = this.#words;
    let count = 0;
    if (bits.length <= SCAN_RATIO * row.length) {
      for (let p = 0; p < row.length; p++) bits[row[p] >> 5] |= 1 << (row[p] & 31);
      for (let word = 0; word < bits.length; word++) {
        words[count] = word;
        count += (bits[word] | -bits[word]) >>> 31;
      }
      return count;
    }
    for (let p = 0; p < row.length; p++) {
      const word = row[p] >> 5;
      if (bits[word] === 0) words[count++] = word;
      bits[word] |= 1 << (row[p] & 31);
    }
    words.subarray(0, count).sort();
    return count;
  }

  /** Appends a row to its images, and replaces each column by its place. Repeats share one. */
  addRow(row: Int32Array): void {
    const bits = this.#bits, words = this.#words, places = this.#places, size = this.#size;
    const { indices, next } = this, count = this.#mark(row);
    for (let k = 0, image = 0, first = 0; k < count; bits[words[k++]] = 0) {
      for (let rest = bits[words[k]]; rest !== 0; rest ^= rest & -rest) {
        const column = 32 * words[k] + 31 - Math.clz32(rest & -rest);
        if (column >= first + size) first = size * (image = column / size | 0);
        indices[places[column] = next[image]++] = column - first;
      }
    }
    for (let p = 0; p < row.length; p++) row[p] = places[row[p]];
  }
}

/** Points the columns of each image at the first image with the same lattice vector. */
function mergeEqualCells({ size, columns }: Pattern, cells: readonly Triple[]): void {
  const firsts = new Map(cells.map((cell, m) => [cellKey(...cell), m] as const).reverse());
  if (firsts.size === cells.length) return;
  const targets = cells.map((cell) => firsts.get(cellKey(...cell))!);
  columns.forEach((column, p) => columns[p] = targets[column / size | 0] * size + column % size);
}

function scatter(stored: Float64Array, places: Int32Array, values: Float64Array): Float64Array {
  for (let p = 0; p < stored.length; p++) values[places[p]] += stored[p];
  return values;
}

/** A function from stored values to their real periodic matrix. It takes over all arrays. */
export function arrange(
  file: Failing,
  pattern: Pattern,
  cells: readonly Triple[],
): (stored: Float64Array) => PeriodicMatrix {
  const { size, starts, columns } = pattern;
  checkSize(file, size * cells.length, size, columns.length);
  mergeEqualCells(pattern, cells);
  const arrangement = new Arrangement(pattern, cells.length),
    { indices, firsts, next } = arrangement;
  const used = [...cells.keys()].filter((m) => firsts[m] < firsts[m + 1]);
  const rowStarts = used.map(() => new Int32Array(size + 1));
  for (let i = 0; i < size; i++) {
    arrangement.addRow(columns.subarray(starts[i], starts[i + 1]));
    used.forEach((m, k) => rowStarts[k][i + 1] = next[m] - firsts[m]);
  }
  // Fresh memory is slow to touch, so each matrix goes where the one before was stored.
  let spare: Float64Array | undefined;
  return (stored) => {
    const values = scatter(
      stored,
      columns,
      spare?.fill(0) ?? largeArray(Float64Array, stored.length),
    );
    spare = stored;
    const images = used.map((m, k) => ({
      cell: cells[m],
      matrix: {
        ...{ rows: size, columns: size, scalar: "real" as const, rowStarts: rowStarts[k] },
        columnIndices: indices.subarray(firsts[m], next[m]),
        values: values.subarray(firsts[m], next[m]),
      },
    }));
    return { size, scalar: "real", images };
  };
}
