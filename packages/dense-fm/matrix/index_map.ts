/** The rows or the columns, of a matrix or of a grid. */
export type Axis = "rows" | "columns";

/** Where the rows, or the columns, of a matrix or view lie. Indices count from the view's corner. */
export interface IndexMap {
  /** The axis of the grid over which the indices are dealt. */
  readonly axis: Axis;
  /** The number of indices. */
  readonly size: number;
  /** Where the view starts in the stored matrix. */
  readonly offset: number;
  /** The number of indices of the stored matrix. */
  readonly extent: number;
  /** The number of consecutive indices that a rank gets at a time. */
  readonly blockSize: number;
  /** The number of ranks along the axis. */
  readonly ranks: number;
  /** The rank along the axis that holds the stored matrix's first block. */
  readonly firstRank: number;
  /** This rank's place along the axis. */
  readonly rank: number;
  /** The number of indices that this rank holds. */
  readonly localSize: number;
  /** The indices that this rank holds, rising. */
  readonly indices: Int32Array;
  /** The rank along the axis that holds an index. */
  owner(index: number): number;
  /** The place of an index among those that its owner holds. */
  toLocal(index: number): number;
  /** How many of this rank's indices are less than `index`. */
  countBefore(index: number): number;
}
