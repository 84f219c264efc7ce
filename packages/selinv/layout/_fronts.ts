import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import { countBelow, heldBy, IndexPool, linkTo } from "./_link.ts";
import { MailboxLayout } from "./_mailbox.ts";
import { assignSubtrees, SHARED } from "./_subtrees.ts";
import { leanPostorder, placeFronts } from "./_workspace.ts";
import type { Axis, Front, Layout, Side, Span, Tile, Tree } from "./_types.ts";

/** The communicators of a process grid whose ranks are numbered row by row. */
export interface Grid {
  readonly communicator: Communicator;
  readonly rowCommunicator: Communicator;
  readonly columnCommunicator: Communicator;
}

interface Axes {
  readonly communicator: Communicator;
  readonly rows: Axis;
  readonly columns: Axis;
}

/** Places in a front are 32-bit integers. */
const MAX_FRONT_ENTRIES = 2 ** 31 - 1;
const NONE: readonly never[] = [];

/** The first variable of each tile of supernode s, and the end of the last. */
export function tileStarts({ columnStarts }: Tree, s: number, blockSize: number): number[] {
  const first = columnStarts[s], width = columnStarts[s + 1] - first;
  const count = width && Math.max(1, Math.ceil(width / blockSize));
  // Widths that are multiples of 8 fill the register tiles of the kernels.
  const grain = blockSize % 8 === 0 ? 8 : 1, grains = Math.ceil(width / grain);
  const starts = [];
  for (let k = 0; k < count; k++) starts.push(first + grain * Math.ceil(k * grains / count) | 0);
  starts.push(first + width);
  return starts;
}

/**
 * Lays out this rank's fronts. Subtrees belong to single ranks; the tiles above them are dealt out
 * cyclically. A variable has the same owner in all shared fronts, so that a shared front and its
 * parent exchange nothing between ranks. It sends no messages.
 */
export function layOut(tree: Tree, grid: Grid, blockSize: number): Layout {
  const { communicator } = grid, { parents } = tree;
  const owners = assignSubtrees(tree, communicator.size);
  const alone = { communicator: serialCommunicator(), owners: new Int32Array(tree.size) };
  const local: Axes = { communicator: alone.communicator, rows: alone, columns: alone };
  const shared = communicator.size > 1 ? dealTiles(tree, grid, owners, blockSize) : local;

  const pool = new IndexPool();
  const sizes = { upperSize: 0, lowerSize: 0, panelSize: 0, widestTile: 0 };
  const order = leanPostorder(tree).order;
  const frontOf = new Array<Front | undefined>(order.length).fill(undefined);
  order.forEach((s) => {
    if (owners[s] !== SHARED && owners[s] !== communicator.rank) return;
    frontOf[s] = createFront(
      tree,
      s,
      owners[s] === SHARED ? shared : local,
      blockSize,
      pool,
      sizes,
    );
  });

  const subtrees: Front[] = [], top: Front[] = [], mailbox = new MailboxLayout();
  for (const s of order) {
    const front = frontOf[s], parent = parents[s];
    if (front) (owners[s] === SHARED ? top : subtrees).push(front);
    if (parent < 0) continue;
    if (owners[parent] !== owners[s]) {
      mailbox.graft(frontOf[parent]!, front, owners[s], rowsBelow(tree, s));
    } else if (front) adopt(frontOf[parent]!, front, pool);
  }
  const fronts = subtrees.concat(top), workspaceSize = placeFronts(fronts);
  return { tree, communicator, fronts, workspaceSize, mailboxSizes: mailbox.sizes, ...sizes };
}

function dealTiles(tree: Tree, grid: Grid, owners: Int32Array, blockSize: number): Axes {
  const rows = { communicator: grid.columnCommunicator, owners: new Int32Array(tree.size) };
  const columns = { communicator: grid.rowCommunicator, owners: new Int32Array(tree.size) };
  let dealt = 0;
  owners.forEach((owner, s) => {
    const starts = owner === SHARED ? tileStarts(tree, s, blockSize) : [];
    for (let k = 1; k < starts.length; k++, dealt++) {
      for (const axis of [rows, columns]) {
        axis.owners.fill(dealt % axis.communicator.size, starts[k - 1], starts[k]);
      }
    }
  });
  return { communicator: grid.communicator, rows, columns };
}

function createFront(
  tree: Tree,
  s: number,
  axes: Axes,
  blockSize: number,
  pool: IndexPool,
  sizes: { upperSize: number; lowerSize: number; panelSize: number; widestTile: number },
): Front {
  const { columnStarts } = tree, below = rowsBelow(tree, s);
  const width = columnStarts[s + 1] - columnStarts[s];
  const variables = pool.take(width + below.length);
  for (let k = 0; k < width; k++) variables[k] = columnStarts[s] + k;
  variables.set(below, width);
  const sideOn = (axis: Axis): Side => ({ axis, indices: heldBy(variables, axis) });
  const rows = sideOn(axes.rows),
    columns = axes.columns === axes.rows ? rows : sideOn(axes.columns);
  const rowCount = rows.indices.length, columnCount = columns.indices.length;
  // An odd multiple of 4 keeps columns aligned, and spreads a row over the sets of the cache.
  const stride = rowCount < 32 ? rowCount + 1 : (rowCount + 3) & ~3 | 4;
  if (stride * columnCount > MAX_FRONT_ENTRIES) {
    throw new RangeError(
      `Cannot factor the matrix: one rank would hold a dense block of ${rowCount}×${columnCount}, ` +
        `use more ranks per pole or another ordering`,
    );
  }

  const starts = tileStarts(tree, s, blockSize), tiles: Tile[] = [];
  for (let k = 1; k < starts.length; k++) {
    const first = starts[k - 1], width = starts[k] - first;
    const inRows = spanOn(rows, first, width);
    const inColumns = columns === rows ? inRows : spanOn(columns, first, width);
    const { upperSize: upperOffset, lowerSize: lowerOffset } = sizes;
    tiles.push({ first, width, rows: inRows, columns: inColumns, upperOffset, lowerOffset });
    if (holds(inRows)) sizes.upperSize += width * (columnCount - inColumns.start);
    if (holds(inColumns)) sizes.lowerSize += width * (rowCount - inRows.end);
    sizes.panelSize = Math.max(sizes.panelSize, width * Math.max(rowCount, columnCount, width));
    sizes.widestTile = Math.max(sizes.widestTile, width);
  }
  return {
    communicator: axes.communicator,
    rows,
    columns,
    stride,
    tiles,
    offset: 0,
    parent: undefined,
    link: undefined,
    firstChild: undefined,
    exports: NONE,
    grafts: NONE,
  };
}

/** Whether this rank's row or column of the grid holds a tile. */
export function holds(span: Span): boolean {
  return span.end > span.start;
}

/** The first local row and column of a front's update: what is left after its last tile. */
export function updateCorner({ tiles }: Front): [row: number, column: number] {
  const last = tiles.at(-1);
  return last ? [last.rows.end, last.columns.end] : [0, 0];
}

function spanOn({ axis, indices }: Side, first: number, width: number): Span {
  const start = countBelow(indices, first), end = countBelow(indices, first + width);
  return { owner: axis.owners[first], start, end };
}

function rowsBelow({ rowIndices, rowStarts }: Tree, s: number): Int32Array {
  return rowIndices.subarray(rowStarts[s], rowStarts[s + 1]);
}

function adopt(parent: Front, child: Front, pool: IndexPool): void {
  const [row, column] = updateCorner(child);
  const rows = child.rows.indices.subarray(row);
  const columns = child.columns === child.rows ? rows : child.columns.indices.subarray(column);
  child.parent = parent;
  child.link = linkTo(parent, rows, columns, pool);
  parent.firstChild ??= child;
}
