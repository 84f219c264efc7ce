import { ProcessGrid } from "@fermikit/blacs-grid";

/** How the rows, or the columns, of a matrix are cut into blocks and shared out. */
export interface BlockAxis {
  /** The size of each block. */
  readonly sizes: Int32Array;
  /** Where each block starts, followed by the total. */
  readonly offsets: Int32Array;
  /** The grid row (or grid column) that holds each block row (or block column). */
  readonly owners: Int32Array;
}

/** What a layout takes besides the sizes of its block rows. */
export interface BlockLayoutOptions {
  /** The sizes of the block columns; by default those of the block rows. */
  readonly columnBlockSizes?: ArrayLike<number>;
  /** The ranks; by default this one alone. */
  readonly grid?: ProcessGrid;
  /**
   * How blocks are shared out where no owners are given. `"cyclic"`, the default, deals out short
   * runs and balances any pattern. `"contiguous"` gives each one range, so that on a grid of one
   * column banded matrices exchange only their halos.
   */
  readonly distribution?: "cyclic" | "contiguous";
  /** The grid row of each block row. */
  readonly rowOwners?: ArrayLike<number>;
  /** The grid column of each block column. */
  readonly columnOwners?: ArrayLike<number>;
}

/** Rows in one run of the cyclic distribution: enough for the product to merge them into a tile. */
export const RUN_LENGTH = 64;

/**
 * The blocks of a matrix and the ranks that hold them. All ranks build the same layout.
 *
 * @example
 * ```ts
 * import { BlockLayout } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const layout = new BlockLayout([2, 3], { columnBlockSizes: [1, 4] });
 * assertEquals([...layout.rows.offsets], [0, 2, 5]);
 * ```
 */
export class BlockLayout {
  /** The ranks. */
  readonly grid: ProcessGrid;
  /** The block rows. */
  readonly rows: BlockAxis;
  /** The block columns. */
  readonly columns: BlockAxis;

  /** Makes a layout from positive block sizes. */
  constructor(rowBlockSizes: ArrayLike<number>, options: BlockLayoutOptions = {}) {
    const { columnBlockSizes = rowBlockSizes, distribution = "cyclic" } = options;
    const grid = this.grid = options.grid ?? new ProcessGrid();
    const axis = (sizes: ArrayLike<number>, parts: number, given?: ArrayLike<number>) => {
      const offsets = offsetsOf(sizes);
      const owners = given
        ? checkedOwners(given, sizes.length, parts)
        : distribution === "cyclic"
        ? cyclicOwners(offsets, parts, grid.communicator.size)
        : offsets.slice(0, -1).map((offset) => offset * parts / offsets[sizes.length]);
      return { sizes: Int32Array.from(sizes), offsets, owners };
    };
    this.rows = axis(rowBlockSizes, grid.rows, options.rowOwners);
    this.columns = axis(columnBlockSizes, grid.columns, options.columnOwners);
  }

  /** The rank that holds a block. */
  owner(row: number, column: number): number {
    return this.grid.rankAt(this.rows.owners[row], this.columns.owners[column]);
  }
}

/** The layout with these axes. */
export function layoutOf(
  rows: Omit<BlockAxis, "offsets">,
  columns: Omit<BlockAxis, "offsets">,
  grid: ProcessGrid,
): BlockLayout {
  return new BlockLayout(rows.sizes, {
    columnBlockSizes: columns.sizes,
    grid,
    rowOwners: rows.owners,
    columnOwners: columns.owners,
  });
}

/** Whether two lists hold the same integers. */
export function sameIntegers(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Whether two layouts put every block on the same rank, given that their blocks agree. */
export function sameOwners(a: BlockLayout, b: BlockLayout): boolean {
  return sameGrid(a.grid, b.grid) && sameIntegers(a.rows.owners, b.rows.owners) &&
    sameIntegers(a.columns.owners, b.columns.owners);
}

/** Whether two grids of the same ranks arrange them alike. */
export function sameGrid(a: ProcessGrid, b: ProcessGrid): boolean {
  return a.rows === b.rows && a.rankAt(a.rows - 1, 0) === b.rankAt(b.rows - 1, 0);
}

/** Refuses grids that are not made of the same ranks. */
export function checkSameRanks(action: string, a: ProcessGrid, b: ProcessGrid): void {
  const [x, y] = [a.communicator, b.communicator];
  if (x !== y && x.size * y.size > 1) {
    throw new RangeError(
      `Cannot ${action}: the grids have different communicators, of ${x.size} and ${y.size} ` +
        `ranks, build both on one`,
    );
  }
}

/** Refuses axes that are cut differently. */
export function checkSameBlocks(action: string, a: BlockAxis, b: BlockAxis): void {
  if (sameIntegers(a.sizes, b.sizes)) return;
  const describe = ({ sizes, offsets }: BlockAxis): string =>
    `${offsets[sizes.length]} in blocks [${sizes.subarray(0, 6).join(", ")}` +
    `${sizes.length > 6 ? ", …" : ""}]`;
  throw new RangeError(
    `Cannot ${action}: ${describe(a)} does not match ${describe(b)}, check the shapes or reblock()`,
  );
}

/** Refuses layouts that differ in more than their owners. */
export function checkConformal(action: string, a: BlockLayout, b: BlockLayout): void {
  checkSameRanks(action, a.grid, b.grid);
  checkSameBlocks(action, a.rows, b.rows);
  checkSameBlocks(action, a.columns, b.columns);
}

/** The block of each row (or column) of an axis. */
export function blockOfIndex({ sizes, offsets }: BlockAxis): Int32Array {
  const blocks = new Int32Array(offsets[sizes.length]);
  for (let b = 0; b < sizes.length; b++) blocks.fill(b, offsets[b], offsets[b + 1]);
  return blocks;
}

function offsetsOf(sizes: ArrayLike<number>): Int32Array {
  const offsets = new Int32Array(sizes.length + 1);
  for (let b = 0; b < sizes.length; b++) {
    if (!Number.isInteger(sizes[b]) || sizes[b] < 1 || offsets[b] + sizes[b] >= 2 ** 30) {
      throw new RangeError(
        `Cannot make block ${b} of size ${sizes[b]}: give positive integers that sum to under 2^30`,
      );
    }
    offsets[b + 1] = offsets[b] + sizes[b];
  }
  return offsets;
}

function checkedOwners(owners: ArrayLike<number>, blocks: number, parts: number): Int32Array {
  let valid = owners.length === blocks;
  for (let b = 0; valid && b < blocks; b++) {
    valid = Number.isInteger(owners[b]) && owners[b] >= 0 && owners[b] < parts;
  }
  if (!valid) {
    throw new RangeError(
      `Cannot use these ${owners.length} owners: give one from 0 to ${parts - 1} for each of ` +
        `the ${blocks} blocks`,
    );
  }
  return Int32Array.from(owners);
}

/** Runs end at the same blocks whatever `parts` is, so that those of both axes line up. */
function cyclicOwners(offsets: Int32Array, parts: number, ranks: number): Int32Array {
  const owners = new Int32Array(offsets.length - 1);
  const length = Math.min(RUN_LENGTH, offsets[owners.length] / (4 * ranks));
  for (let b = 1, run = 0, start = 0; b < owners.length; b++) {
    if (offsets[b + 1] - start > length) run++, start = offsets[b];
    owners[b] = run % parts;
  }
  return owners;
}
