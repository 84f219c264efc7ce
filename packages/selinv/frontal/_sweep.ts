import type { Complex, Kernels, Scalar, View } from "@fermikit/kernels";
import type { Entries } from "../layout/_entries.ts";
import type { Front, Layout, Tile } from "../layout/_types.ts";
import type { Symmetry } from "../types.ts";
import type { PivotBlock } from "./_pivot_block.ts";

/** This rank's entries of H and S, which have one scalar. No overlap stands for the identity. */
export interface Operands {
  readonly scalar: Scalar;
  readonly hamiltonian: Float64Array;
  readonly overlap: Float64Array | undefined;
}

/** All that a pass over the fronts works with, for one matrix A = H − zS. */
export interface Sweep {
  readonly layout: Layout;
  readonly entries: Entries;
  readonly kernels: Kernels;
  readonly operands: Operands;
  readonly shift: Complex;
  /** Of A. Unless it is general, only upper triangles are factored. Hermitian only for counting. */
  readonly symmetry: Symmetry;
  readonly scalar: Scalar;
  /** Numbers per entry. */
  readonly width: number;
  /** What ᵀ stands for in the formulas: the adjoint if A is Hermitian. */
  readonly transpose: "transpose" | "adjoint";
  /** By variable, weights w that bring the entries of A to |w(i) A(i,j) w(j)| ≤ 1. */
  readonly weights: Float64Array;
  /** Holds the fronts. */
  readonly workspace: Float64Array;
  /** The factor, by rows and (if A is general) by columns; empty if it is not kept. */
  readonly upper: Float64Array;
  readonly lower: Float64Array;
  /** Holds what passes between subtrees and shared fronts. */
  readonly mailbox: Float64Array;
  /** Five arrays that hold any row of tiles. The last is for messages. */
  readonly panels: readonly Float64Array[];
  readonly pivots: PivotBlock;
}

/** A contiguous matrix. */
export function matrixAt(
  scalar: Scalar,
  data: Float64Array,
  offset: number,
  rows: number,
  columns: number,
): View {
  return { data, offset, rows, columns, stride: rows, scalar };
}

/** A block of a front, by default up to its last row and column. */
export function blockOf(
  sweep: Sweep,
  front: Front,
  row: number,
  column: number,
  rows = front.rows.indices.length - row,
  columns = front.columns.indices.length - column,
): View {
  const { stride } = front, offset = front.offset + row + column * stride;
  return { data: sweep.workspace, offset, rows, columns, stride, scalar: sweep.scalar };
}

/** A(K,K)⁻¹ for a tile K, on the rank that holds it. */
export function storedInverse(sweep: Sweep, tile: Tile): View {
  return matrixAt(sweep.scalar, sweep.upper, tile.upperOffset, tile.width, tile.width);
}

/** U = A(K,K)⁻¹ A(K,R) for the rest R of the front, in the tile's row of the grid. */
export function storedUpper(sweep: Sweep, front: Front, tile: Tile): View {
  const { width, columns: { start, end } } = tile;
  const offset = tile.upperOffset + width * (end - start);
  return matrixAt(sweep.scalar, sweep.upper, offset, width, front.columns.indices.length - end);
}

/** Lᵀ, where L = A(R,K) A(K,K)⁻¹, in the tile's column of the grid. Only if A is general. */
export function storedLower(sweep: Sweep, front: Front, tile: Tile): View {
  const rest = front.rows.indices.length - tile.rows.end;
  return matrixAt(sweep.scalar, sweep.lower, tile.lowerOffset, tile.width, rest);
}

/** The numbers of a contiguous matrix. */
export function numbersOf({ data, offset, rows, columns, scalar }: View): Float64Array {
  const width = scalar === "complex" ? 2 : 1;
  return data.subarray(width * offset, width * (offset + rows * columns));
}
