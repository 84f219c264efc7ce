import type { Communicator } from "@fermikit/blacs-grid";
import type { Analysis } from "../analysis/mod.ts";

/** What the numerics need of an analysis. A supernode may have no columns. */
export type Tree = Pick<
  Analysis,
  | "size"
  | "permutation"
  | "inversePermutation"
  | "columnStarts"
  | "parents"
  | "rowStarts"
  | "rowIndices"
>;

/** The rows or the columns of a grid of ranks. */
export interface Axis {
  /** The ranks over which the indices are split. A rank's number is its coordinate. */
  readonly communicator: Communicator;
  /** The coordinate that holds each variable, the same in all fronts. */
  readonly owners: Int32Array;
}

/** The rows or the columns of a front that this rank holds. */
export interface Side {
  readonly axis: Axis;
  /** Their variables, rising. */
  readonly indices: Int32Array;
}

/** Where a tile lies on one side of its front. It is empty on all but its owner. */
export interface Span {
  readonly owner: number;
  readonly start: number;
  readonly end: number;
}

/** Variables that are eliminated together. */
export interface Tile {
  readonly first: number;
  readonly width: number;
  readonly rows: Span;
  readonly columns: Span;
  /** Where its row of the factor, [A(K,K)⁻¹, U], is stored. */
  readonly upperOffset: number;
  /** Where its column of the factor, Lᵀ, is stored if the matrix is not symmetric. */
  readonly lowerOffset: number;
}

/** The places in a front of the entries of a smaller matrix. */
export interface Link {
  /** The variables of the smaller matrix. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The front's row for each row. */
  readonly places: Int32Array;
  /** The same as runs, in pairs of the first row and the length, if they are long enough to pay. */
  readonly runs: Int32Array | undefined;
  /** The front's column for each column. */
  readonly targets: Int32Array;
}

/** The part of a subtree's update that belongs to one rank of the grid. */
export interface Piece {
  readonly link: Link;
  /** Its entries on and above the diagonal, and all of them. */
  readonly sizes: readonly [upper: number, all: number];
  /** Where it waits in the mailbox, in either case. */
  readonly offsets: readonly [upper: number, all: number];
}

/** A subtree, as its shared parent sees it. */
export interface Graft {
  readonly owner: number;
  /** This rank's piece, linked to the parent. */
  readonly piece: Piece;
  /** On the owner, the pieces of all ranks. */
  readonly exports: readonly Piece[];
}

/** This rank's part of the dense matrix of a supernode: its variables and those they couple to. */
export interface Front {
  /** All ranks if the front is shared, else this rank alone. */
  readonly communicator: Communicator;
  readonly rows: Side;
  readonly columns: Side;
  readonly stride: number;
  readonly tiles: readonly Tile[];
  /** Where it lies in the workspace, in entries. */
  offset: number;
  /** The parent, unless this is a root of the tree or of a rank's subtree. */
  parent: Front | undefined;
  /** The places of its update in the parent. */
  link: Link | undefined;
  /** The child that finishes first, and so has to clear this front. */
  firstChild: Front | undefined;
  /** At the root of a subtree: the piece of each rank, linked to this front. */
  exports: readonly Piece[];
  /** In a shared front: the children that are subtrees. */
  grafts: readonly Graft[];
}

/** One rank's share of a factorization. Sizes count entries, real or complex. */
export interface Layout {
  readonly tree: Tree;
  readonly communicator: Communicator;
  /** In the order of elimination: this rank's subtrees, then the shared fronts. */
  readonly fronts: readonly Front[];
  readonly workspaceSize: number;
  /** For upper triangles, and for whole pieces. */
  readonly mailboxSizes: readonly [upper: number, all: number];
  readonly upperSize: number;
  readonly lowerSize: number;
  /** The size of the largest row or column of tiles. */
  readonly panelSize: number;
  readonly widestTile: number;
}
