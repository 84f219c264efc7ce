import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import { countBelow, linkTo } from "./_link.ts";
import { assignSubtrees, SHARED } from "./_subtrees.ts";
import type { Axis, Front, Layout, Piece, Side, Span, Tile, Tree } from "./_types.ts";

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
const NO_PIECES: readonly Piece[] = [];

/** The first variable of each tile of supernode s, and the end of the last. */
export function tileStarts({ columnStarts }: Tree, s: number, blockSize: number): number[] {
  const first = columnStarts[s], width = columnStarts[s + 1] - first;
  const count = width && Math.max(1, Math.ceil(width / blockSize));
  // Widths that are multiples of 8 fill the register tiles of the kernels.
  const grain = blockSize % 8 === 0 ? 8 : 1, grains = Math.ceil(width / grain);
  const starts = [];
  for (let k = 0; k < count; k++) starts.push(first + grain * Math.ceil(k * grains / count));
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

  const sizes = { upperSize: 0, lowerSize: 0, panelSize: 0, widestTile: 0 };
  const frontOf = Array.from(owners, (owner, s) => {
    if (owner !== SHARED && owner !== communicator.rank) return undefined;
    return createFront(tree, s, owner === SHARED ? shared : local, blockSize, sizes);
  });

  // Pieces travel in the order in which the shared fronts need them.
  const subtrees: { parent: number; fronts: Front[] }[] = [], top: Front[] = [];
  let subtree: Front[] = [];
  frontOf.forEach((front, s) => {
    const parent = parents[s], isRoot = parent < 0 || owners[parent] !== owners[s];
    if (front) (owners[s] === SHARED ? top : subtree).push(front);
    if (front && !isRoot) adopt(frontOf[parent]!, front);
    if (!isRoot || owners[s] === SHARED) return;
    if (parent >= 0) {
      const below = rowsBelow(tree, s), target = frontOf[parent]!;
      const link = linkTo(target, heldBy(below, shared.rows), heldBy(below, shared.columns));
      target.imports = [...target.imports, { peer: owners[s], link }];
      if (front) front.exports = cutIntoPieces(front, below, shared);
    }
    if (front) subtrees.push({ parent, fronts: subtree });
    subtree = [];
  });
  subtrees.sort((a, b) => a.parent - b.parent);
  const fronts = subtrees.flatMap((subtree) => subtree.fronts).concat(top);
  return { tree, communicator, fronts, workspaceSize: placeFronts(fronts), ...sizes };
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
  sizes: { upperSize: number; lowerSize: number; panelSize: number; widestTile: number },
): Front {
  const { columnStarts } = tree, below = rowsBelow(tree, s);
  const width = columnStarts[s + 1] - columnStarts[s];
  const variables = new Int32Array(width + below.length);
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
    exports: NO_PIECES,
    imports: NO_PIECES,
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

function heldBy(variables: Int32Array, axis: Axis, rank = axis.communicator.rank): Int32Array {
  return axis.communicator.size === 1
    ? variables
    : variables.filter((i) => axis.owners[i] === rank);
}

function adopt(parent: Front, child: Front): void {
  const [row, column] = updateCorner(child);
  const rows = child.rows.indices.subarray(row);
  const columns = child.columns === child.rows ? rows : child.columns.indices.subarray(column);
  child.parent = parent;
  child.link = linkTo(parent, rows, columns);
  parent.firstChild ??= child;
}

function cutIntoPieces(front: Front, below: Int32Array, shared: Axes): Piece[] {
  const across = shared.columns.communicator.size;
  return Array.from({ length: shared.communicator.size }, (_, peer) => {
    const rows = heldBy(below, shared.rows, Math.floor(peer / across));
    return { peer, link: linkTo(front, rows, heldBy(below, shared.columns, peer % across)) };
  });
}

/**
 * Sets the offsets of the fronts and returns the size of the workspace. A front lives from the end
 * of its first child to its own end. With parents and children on opposite ends of the workspace,
 * both ends are stacks, also for the inversion, which runs backwards.
 */
function placeFronts(fronts: readonly Front[]): number {
  const fromEnd = new Set<Front>();
  for (let k = fronts.length - 1; k >= 0; k--) {
    const { parent } = fronts[k];
    if (parent && !fromEnd.has(parent)) fromEnd.add(fronts[k]);
  }
  let start = 0, end = 0, peak = 0;
  const sizeOf = (front: Front) => front.stride * front.columns.indices.length;
  const push = (front: Front) => {
    if (fromEnd.has(front)) front.offset = end += sizeOf(front);
    else front.offset = (start += sizeOf(front)) - sizeOf(front);
    peak = Math.max(peak, start + end);
  };
  for (const front of fronts) {
    if (!front.firstChild) push(front);
    if (front.parent?.firstChild === front) push(front.parent);
    if (fromEnd.has(front)) end -= sizeOf(front);
    else start -= sizeOf(front);
  }
  for (const front of fromEnd) front.offset = peak - front.offset;
  return peak;
}
