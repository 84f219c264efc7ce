// How a new matrix is laid out, and how large it may be.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { type Precision, type Scalar, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { Axis, IndexMap } from "./index_map.ts";
import type { MatrixOptions } from "./options.ts";
import { CyclicWindow, seenFrom } from "./_windows.ts";

/** BLAS counts in 32-bit integers. */
const MOST_LOCAL_NUMBERS = 2 ** 31 - 1;

/** The maps of a matrix and, for a view, the storage that it shares. */
export interface Placement {
  readonly rowMap: IndexMap;
  readonly columnMap: IndexMap;
  readonly storage?: { data: Float64Array | Float32Array; offset: number; stride: number };
}

/** The key under which this package hands a ready placement to the constructor. */
export const PLACEMENT: unique symbol = Symbol("placement");

export type PlacedOptions = MatrixOptions & { readonly [PLACEMENT]?: Placement };

let serial: ProcessGrid | undefined;

/** The 1×1 grid that matrices share by default. */
export function serialGrid(): ProcessGrid {
  return serial ??= new ProcessGrid();
}

export function place(
  rows: number,
  columns: number,
  grid: ProcessGrid,
  options: MatrixOptions,
): Placement {
  if (![rows, columns].every((size) => Number.isInteger(size) && size >= 0 && size < 2 ** 31)) {
    throw new RangeError(
      `Cannot create a ${rows}×${columns} matrix: give whole sizes from 0 to 2³¹ − 1`,
    );
  }
  const { blockSize = defaultBlockSize(Math.max(rows, columns), grid), firstRank } = options;
  const map = (axis: Axis, size: number, rank: number, first = 0) =>
    new CyclicWindow({
      axis,
      size,
      offset: 0,
      extent: size,
      blockSize: typeof blockSize === "number" ? blockSize : blockSize[axis],
      ranks: grid[axis],
      firstRank: first,
      rank,
    });
  return {
    rowMap: map("rows", rows, grid.row, firstRank?.row),
    columnMap: map("columns", columns, grid.column, firstRank?.column),
  };
}

/** Large enough for fast products, small enough that each rank gets ten blocks a side. */
function defaultBlockSize(size: number, grid: ProcessGrid): number {
  const even = Math.ceil(size / (10 * Math.max(grid.rows, grid.columns)));
  return Math.min(128, Math.max(8, even));
}

/** Zeros for this rank's share. The limit is judged on the largest share, so all ranks agree. */
export function allocate(
  { rowMap, columnMap }: Placement,
  scalar: Scalar,
  precision: Precision,
): NonNullable<Placement["storage"]> {
  if (!["real", "complex"].includes(scalar) || !["double", "single"].includes(precision)) {
    throw new RangeError(
      `Cannot create a ${scalar} matrix in ${precision} precision: ` +
        `choose "real" or "complex", and "double" or "single"`,
    );
  }
  const Storage = precision === "double" ? Float64Array : Float32Array;
  const width = scalarWidth(scalar);
  if (width * rowMap.size * columnMap.size > MOST_LOCAL_NUMBERS) {
    const largest = width * largestShare(rowMap) * largestShare(columnMap);
    if (largest > MOST_LOCAL_NUMBERS) {
      const gigabytes = (largest * Storage.BYTES_PER_ELEMENT / 1e9).toFixed(1);
      throw new RangeError(
        `Cannot create a dense ${rowMap.size}×${columnMap.size} matrix: a rank would hold ` +
          `${gigabytes} GB, past the limit of 2³¹ numbers, use more ranks or a sparse matrix`,
      );
    }
  }
  const length = width * rowMap.localSize * columnMap.localSize;
  const data = largeArray<Float64Array | Float32Array>(Storage, length);
  return { data, offset: 0, stride: Math.max(1, rowMap.localSize) };
}

function largestShare(map: IndexMap): number {
  return Math.max(...Array.from({ length: map.ranks }, (_, rank) => seenFrom(map, rank).localSize));
}
