import type { Communicator, RunControls } from "@fermikit/blacs-grid";

/**
 * A way to order the rows so that the factor stays sparse. `"band"` sweeps from one end of the
 * system to the other, which suits wires; `"auto"` takes the method that needs the fewest flops.
 */
export type OrderingMethod = "auto" | "nested-dissection" | "minimum-degree" | "band" | "natural";

/**
 * When a supernode joins its parent, at the price of stored zeros. With b rows below it, it does so
 * if added flops + `entryFlops` · added zeros ≤ `supernodeFlops` + `updateFlops` · b(b + 1)/2.
 */
export interface Amalgamation {
  /** The fixed cost of one supernode, in flops. */
  readonly supernodeFlops: number;
  /** The cost of moving one entry of a supernode's update to its ancestors, in flops. */
  readonly updateFlops: number;
  /** The price of one stored zero, in flops. */
  readonly entryFlops: number;
  /**
   * The most zeros to store, as a fraction of the factor's entries. The best merges come first. By
   * default it is 0.1, or what brings a very sparse factor to 16 entries a row.
   */
  readonly maxPadding: number;
}

/** Options of {@linkcode analyze}. */
export interface AnalyzeOptions extends RunControls {
  /**
   * The method (default `"auto"`), or the rows in the order of their elimination. A given order is
   * rearranged only in ways that add no fill.
   */
  readonly ordering?: OrderingMethod | ArrayLike<number>;
  /** How many ranks will share one factor (default 1). More ranks favor a tree with branches. */
  readonly ranksPerPole?: number;
  /** Ranks that share the work. All pass the same arguments and get the serial result. */
  readonly communicator?: Communicator;
  /** Thresholds for merging supernodes. */
  readonly amalgamation?: Partial<Amalgamation>;
  /** Wider supernodes are cut into a chain of nearly equal ones. Default: no limit. */
  readonly maxWidth?: number;
}

/**
 * The structure of the factor L of a symmetric pattern, as plain data. Indices refer to the
 * permuted matrix. A supernode is a range of columns that is stored as one dense panel.
 */
export interface Analysis {
  /** The order of the matrix. */
  readonly size: number;
  /** The method that gave the permutation. */
  readonly ordering: Exclude<OrderingMethod, "auto"> | "given";
  /** Row k of the permuted matrix is row `permutation[k]` of the input. */
  readonly permutation: Int32Array;
  /** Row i of the input is row `inversePermutation[i]` of the permuted matrix. */
  readonly inversePermutation: Int32Array;
  /** The number of supernodes. Each subtree is a range of them that ends at its root. */
  readonly supernodeCount: number;
  /** Supernode s has the columns from `columnStarts[s]` to before `columnStarts[s + 1]`. */
  readonly columnStarts: Int32Array;
  /** The supernode of each column. */
  readonly supernodeOf: Int32Array;
  /** Each supernode's parent, whose panel has all the rows that lie below it; −1 for a root. */
  readonly parents: Int32Array;
  /** Where each supernode's part of `rowIndices` starts, and where the last one ends. */
  readonly rowStarts: Int32Array;
  /** The rows below each supernode's diagonal block, rising. */
  readonly rowIndices: Int32Array;
  /** Running sums of the panels' sizes, width · (width + rows below). */
  readonly panelOffsets: Float64Array;
  /** Entries of the stored triangle, with its diagonal and padding. */
  readonly factorNonzeros: number;
  /** Flops of a real LDLᵀ factorization: the sum of the squared lengths of the columns. */
  readonly flops: number;
}

/** A partition of a matrix's rows. */
export interface RowGroups {
  /** The number of groups. */
  readonly count: number;
  /** Where each group's part of `rows` starts, and where the last one ends. */
  readonly starts: Int32Array;
  /** All rows, group by group. */
  readonly rows: Int32Array;
}
