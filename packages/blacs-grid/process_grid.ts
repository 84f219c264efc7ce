import { checkInteger } from "./_checks.ts";
import type { Communicator } from "./communicator.ts";
import { serialCommunicator } from "./serial.ts";

/** The shape of a grid. One dimension implies the other; with neither, it is nearly square. */
export interface GridShape {
  /** Ranks down the grid. */
  readonly rows?: number;
  /** Ranks across the grid. */
  readonly columns?: number;
  /** Whether consecutive ranks fill a row (the default) or a column. */
  readonly order?: "row-major" | "column-major";
}

/**
 * The ranks of a communicator, laid out in rows and columns.
 *
 * @example
 * ```ts
 * import { ProcessGrid, serialCommunicator } from "@fermikit/blacs-grid";
 * import { assertEquals } from "@std/assert";
 *
 * const grid = new ProcessGrid(serialCommunicator());
 * assertEquals([grid.rows, grid.columns, grid.rowCommunicator.size], [1, 1, 1]);
 * ```
 */
export class ProcessGrid {
  /** All ranks of the grid. */
  readonly communicator: Communicator;
  /** Ranks down the grid. */
  readonly rows: number;
  /** Ranks across the grid. */
  readonly columns: number;
  /** Whether consecutive ranks fill a row or a column. */
  readonly order: "row-major" | "column-major";
  /** This rank's row. */
  readonly row: number;
  /** This rank's column. */
  readonly column: number;
  /** The ranks of this row, numbered by column. */
  readonly rowCommunicator: Communicator;
  /** The ranks of this column, numbered by row. */
  readonly columnCommunicator: Communicator;

  /** Lays out all ranks of the communicator. Collective. */
  constructor(communicator: Communicator = serialCommunicator(), shape: GridShape = {}) {
    this.communicator = communicator;
    [this.rows, this.columns] = dimensions(communicator.size, shape);
    this.order = shape.order ?? "row-major";
    ({ row: this.row, column: this.column } = this.coordinatesOf(communicator.rank));
    this.rowCommunicator = communicator.split(this.row, this.column);
    this.columnCommunicator = communicator.split(this.column, this.row);
  }

  /** The rank at a place of the grid. */
  rankAt(row: number, column: number): number {
    return this.order === "row-major" ? row * this.columns + column : column * this.rows + row;
  }

  /** The place of a rank. */
  coordinatesOf(rank: number): { row: number; column: number } {
    return this.order === "row-major"
      ? { row: Math.floor(rank / this.columns), column: rank % this.columns }
      : { row: rank % this.rows, column: Math.floor(rank / this.rows) };
  }

  /** A grid of some of the ranks, in the order given; undefined on the others. Collective. */
  subgrid(ranks: readonly number[], shape: GridShape = {}): ProcessGrid | undefined {
    const { rank, size } = this.communicator;
    for (const member of ranks) checkInteger("a rank of the sub-grid", member, 0, size - 1);
    if (new Set(ranks).size < ranks.length) {
      throw new RangeError(`Cannot make a sub-grid of ranks ${ranks}: name each rank once`);
    }
    dimensions(ranks.length, shape); // Fails on the ranks outside too.
    const place = ranks.indexOf(rank);
    const members = this.communicator.split(place < 0 ? 0 : 1, place);
    return place < 0 ? undefined : new ProcessGrid(members, shape);
  }
}

function dimensions(size: number, shape: GridShape): [number, number] {
  if (![undefined, "row-major", "column-major"].includes(shape.order)) {
    throw new RangeError(`Cannot use the order "${shape.order}": give row-major or column-major`);
  }
  let squarest = Math.floor(Math.sqrt(size));
  while (squarest > 1 && size % squarest !== 0) squarest--;
  const rows = shape.rows ?? (shape.columns === undefined ? squarest : size / shape.columns);
  const columns = shape.columns ?? size / rows;
  if (rows >= 1 && Number.isInteger(rows) && Number.isInteger(columns) && rows * columns === size) {
    return [rows, columns];
  }
  throw new RangeError(
    `Cannot lay out ${size} ranks as ${rows}×${columns}: choose whole numbers with that product`,
  );
}
