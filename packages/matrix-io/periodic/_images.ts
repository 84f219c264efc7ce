import { largeArray } from "@fermikit/kernels/internal";
import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_CELL, MAX_POINTS, sizeProblem } from "../_limits.ts";
import { grow } from "../bytes/_grow.ts";
import type { CellImage, PeriodicMatrix, Triple } from "../types.ts";

/** Gathers the entries of a periodic matrix in any order. Entries at one position add up. */
export class ImageBuilder {
  /** Entries added so far. */
  count = 0;

  readonly #size: number;
  readonly #scalar: Scalar;
  readonly #fail: (cause: string) => Error;
  readonly #cells: Triple[] = [];
  readonly #numbers = new Map<number, number>();
  #lastKey = -1;
  #lastNumber = 0;
  // The images are stacked, so that image m has the rows from m · size.
  #rows: Int32Array;
  #columns: Int32Array;
  #values: Float64Array;

  /** `capacity` is the number of entries expected; there can be more. */
  constructor(
    shape: { readonly size: number; readonly scalar: Scalar; readonly capacity?: number },
    file: { fail(cause: string): Error },
  ) {
    const { size, scalar, capacity = 64 } = shape;
    this.#size = size;
    this.#scalar = scalar;
    this.#fail = (cause) => file.fail(cause);
    this.#rows = largeArray(Int32Array, capacity);
    this.#columns = largeArray(Int32Array, capacity);
    this.#values = largeArray(Float64Array, scalar === "complex" ? 2 * capacity : capacity);
  }

  /** The number of the image with this lattice vector, for `add`. */
  image(x: number, y: number, z: number): number {
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > MAX_CELL) {
      throw this.#fail(`the lattice vector (${x}, ${y}, ${z}) is beyond the limit of ${MAX_CELL}`);
    }
    const key = cellKey(x, y, z);
    if (key === this.#lastKey) return this.#lastNumber;
    let number = this.#numbers.get(key);
    if (number === undefined) {
      number = this.#cells.push([x | 0, y | 0, z | 0]) - 1;
      if (number >= MAX_POINTS) throw this.#fail(`there are over ${MAX_POINTS} cell images`);
      this.#numbers.set(key, number);
    }
    this.#lastKey = key;
    return this.#lastNumber = number;
  }

  add(image: number, row: number, column: number, re: number, im = 0): void {
    const p = this.count++, complex = this.#scalar === "complex";
    if (p === this.#rows.length) {
      this.#rows = grow(this.#rows, p + 1);
      this.#columns = grow(this.#columns, p + 1);
      this.#values = grow(this.#values, complex ? 2 * p + 2 : p + 1);
    }
    this.#rows[p] = image * this.#size + row;
    this.#columns[p] = column;
    if (complex) {
      this.#values[2 * p] = re;
      this.#values[2 * p + 1] = im;
    } else this.#values[p] = re;
  }

  finish(): PeriodicMatrix {
    const size = this.#size, scalar = this.#scalar, width = scalarWidth(scalar);
    const rows = this.#cells.length * size;
    const problem = sizeProblem(rows, size, this.count);
    if (problem) throw this.#fail(`over all ${this.#cells.length} cell images, ${problem}`);
    const { rowStarts, columnIndices, values } = csrFromTriplets({
      ...{ rows, columns: size, scalar },
      rowIndices: this.#rows.subarray(0, this.count),
      columnIndices: this.#columns.subarray(0, this.count),
      values: this.#values.subarray(0, width * this.count),
    });
    const images = this.#cells.flatMap((cell, m): CellImage[] => {
      const first = rowStarts[m * size], last = rowStarts[(m + 1) * size];
      if (first === last) return [];
      const matrix = {
        ...{ rows: size, columns: size, scalar },
        rowStarts: rowStarts.subarray(m * size, (m + 1) * size + 1).map((start) => start - first),
        columnIndices: columnIndices.subarray(first, last),
        values: values.subarray(width * first, width * last),
      };
      return [{ cell, matrix }];
    });
    return { size, scalar, images };
  }
}

/** A distinct number for each lattice vector within the limit. */
export function cellKey(x: number, y: number, z: number): number {
  return ((x + 32768) * 65536 + y + 32768) * 65536 + z + 32768;
}

/** The stored entries of all images. */
export function countEntries(matrix: PeriodicMatrix): number {
  return matrix.images.reduce((sum, image) => sum + image.matrix.columnIndices.length, 0);
}

/** Calls `visit` for each stored entry of an image. */
export function forEachEntry(
  image: CellImage,
  visit: (row: number, column: number, re: number, im: number) => void,
): void {
  const { rows, rowStarts, columnIndices, values, scalar } = image.matrix;
  for (let i = 0; i < rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      if (scalar === "complex") visit(i, columnIndices[p], values[2 * p], values[2 * p + 1]);
      else visit(i, columnIndices[p], values[p], 0);
    }
  }
}
