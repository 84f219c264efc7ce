import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf } from "../matrix/form.ts";
import { type BlockAxis, type BlockLayout, checkConformal, layoutOf } from "../matrix/layout.ts";
import { assemble } from "../storage/assemble.ts";
import { batchOf, pick, sortByKey } from "../storage/batch.ts";
import { regroup } from "../storage/regroup.ts";
import { redistribute } from "./redistribute.ts";
import { desymmetrize } from "./symmetry.ts";

/** Which axes `makeDense` joins. */
export interface JoinOptions {
  /** Whether each rank's block rows become one; true by default. */
  readonly joinRows?: boolean;
  /** Whether each rank's block columns become one; true by default. */
  readonly joinColumns?: boolean;
}

/** A matrix whose blocks are joined rank by rank, and what undoes that. */
export interface JoinedMatrix extends JoinOptions {
  /** The general matrix. Along a joined axis it is permuted into the order of the owners. */
  readonly matrix: BlockMatrix;
  /** The layout before joining. */
  readonly original: BlockLayout;
  /** The row of `matrix` at which each original block row starts. */
  readonly rowMap: Int32Array;
  /** The column of `matrix` at which each original block column starts. */
  readonly columnMap: Int32Array;
}

/** Joins the blocks of each rank into one dense block, or into dense strips. */
export function makeDense(A: BlockMatrix, options: JoinOptions = {}): JoinedMatrix {
  const { rows, columns, sorted, joined } = planJoin(A.layout, options);
  const form = formOf(joined, { ...A, symmetry: "general" });
  const permuted = relabel(desymmetrize(A), sorted, rows.places, columns.places);
  return {
    ...options,
    matrix: new BlockMatrix(form, regroup(permuted.storage, sorted, form)),
    original: A.layout,
    rowMap: pick(sorted.rows.offsets, rows.places),
    columnMap: pick(sorted.columns.offsets, columns.places),
  };
}

/** Cuts a joined matrix back into its blocks, zero ones included; `filterBlocks` drops those. */
export function makeUndense(dense: JoinedMatrix): BlockMatrix {
  const { rows, columns, sorted, joined } = planJoin(dense.original, dense);
  checkConformal("cut a joined matrix", dense.matrix.layout, joined);
  const matrix = desymmetrize(redistribute(dense.matrix, joined)), form = formOf(sorted, matrix);
  const permuted = new BlockMatrix(form, regroup(matrix.storage, joined, form));
  return relabel(permuted, dense.original, rows.order, columns.order);
}

function planJoin(layout: BlockLayout, { joinRows = true, joinColumns = true }: JoinOptions) {
  const { grid } = layout;
  const rows = joinAxis(layout.rows, grid.rows, joinRows);
  const columns = joinAxis(layout.columns, grid.columns, joinColumns);
  const sorted = layoutOf(rows.sorted, columns.sorted, grid);
  return { rows, columns, sorted, joined: layoutOf(rows.joined, columns.joined, grid) };
}

/** The blocks in the order of their owners, each block's place in that order, and the new axes. */
function joinAxis(axis: BlockAxis, parts: number, join: boolean) {
  const { order } = sortByKey(join ? axis.owners : new Int32Array(axis.owners.length), parts);
  const places = sortByKey(order, order.length).order;
  const sorted = { sizes: pick(axis.sizes, order), owners: pick(axis.owners, order) };
  const totals = new Int32Array(parts);
  axis.owners.forEach((owner, b) => totals[owner] += axis.sizes[b]);
  const owners = Int32Array.from(totals.keys()).filter((owner) => totals[owner] > 0);
  return { order, places, sorted, joined: join ? { sizes: pick(totals, owners), owners } : sorted };
}

function relabel(A: BlockMatrix, layout: BlockLayout, rows: Int32Array, columns: Int32Array) {
  const form = formOf(layout, A), batch = batchOf(A.storage);
  const moved = { ...batch, rows: pick(rows, batch.rows), columns: pick(columns, batch.columns) };
  return new BlockMatrix(form, assemble(form, [moved]));
}
