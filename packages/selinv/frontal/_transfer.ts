// Moves updates up the tree and inverses down. Real and complex entries are just runs of numbers.

import { updateCorner } from "../layout/_fronts.ts";
import type { Front, Graft, Link, Piece } from "../layout/_types.ts";
import { addEntries, addRuns, copyEntries, copyRuns } from "./_columns.ts";
import type { Sweep } from "./_sweep.ts";

/** The smaller matrix of a link. A stride of 0 means that its columns follow without gaps. */
interface Block {
  readonly data: Float64Array;
  readonly start: number;
  readonly stride: number;
}

/** Small fronts are cleared whole, in one call. */
const SMALL_FRONT = 96;

/** Sets a front, or at least its upper triangle, to zero. */
export function clearFront(sweep: Sweep, front: Front, upperOnly: boolean): void {
  const { workspace, width } = sweep, columns = front.columns.indices.length;
  const start = width * front.offset, stride = width * front.stride;
  if (!upperOnly || columns < SMALL_FRONT || front.rows !== front.columns) {
    workspace.fill(0, start, start + stride * columns);
    return;
  }
  for (let j = 0, at = start; j < columns; j++, at += stride) {
    workspace.fill(0, at, at + width * (j + 1));
  }
}

/** Adds the update of a front to its parent, which the first child clears. */
export function addToParent(sweep: Sweep, front: Front, upperOnly: boolean): void {
  const parent = front.parent!, first = parent.firstChild === front;
  if (first) clearFront(sweep, parent, upperOnly);
  transfer(sweep, parent, front.link!, updateOf(sweep, front), upperOnly, first ? "put" : "add");
}

/** Overwrites the update of a front with the same entries of its parent. */
export function copyFromParent(sweep: Sweep, front: Front, upperOnly: boolean): void {
  transfer(sweep, front.parent!, front.link!, updateOf(sweep, front), upperOnly, "take");
}

/** Adds a piece from the mailbox to its front. */
export function addPiece(sweep: Sweep, front: Front, piece: Piece): void {
  transfer(sweep, front, piece.link, blockOf(sweep, piece), sweep.symmetry !== "general", "add");
}

/** Copies a piece of a front to the mailbox. */
export function packPiece(sweep: Sweep, front: Front, piece: Piece): void {
  transfer(sweep, front, piece.link, blockOf(sweep, piece), sweep.symmetry !== "general", "take");
}

/** Adds the update of a subtree, which its owner has packed, to the shared parent. Collective. */
export function scatterGraft(sweep: Sweep, front: Front, { owner, piece, exports }: Graft): void {
  const { communicator } = front;
  exports.forEach((part, to) => to === owner || communicator.send(to, mailOf(sweep, part)));
  if (communicator.rank !== owner) communicator.receiveInto(owner, mailOf(sweep, piece));
  addPiece(sweep, front, piece);
}

/** Collects in the mailbox of a subtree's owner its part of the shared parent. Collective. */
export function gatherGraft(sweep: Sweep, front: Front, { owner, piece, exports }: Graft): void {
  const { communicator } = front;
  packPiece(sweep, front, piece);
  if (communicator.rank !== owner) communicator.send(owner, mailOf(sweep, piece));
  exports.forEach((part, from) =>
    from === owner || communicator.receiveInto(from, mailOf(sweep, part))
  );
}

function mailOf({ mailbox, symmetry, width }: Sweep, { offsets, sizes }: Piece): Float64Array {
  const kind = symmetry === "general" ? 1 : 0;
  return mailbox.subarray(width * offsets[kind], width * (offsets[kind] + sizes[kind]));
}

function blockOf(sweep: Sweep, piece: Piece): Block {
  return { data: mailOf(sweep, piece), start: 0, stride: 0 };
}

function updateOf({ workspace, width }: Sweep, front: Front): Block {
  const [row, column] = updateCorner(front);
  const start = width * (front.offset + row + column * front.stride);
  return { data: workspace, start, stride: width * front.stride };
}

/** Adds the block to the front, puts it where the front is zero, or takes it from the front. */
function transfer(
  sweep: Sweep,
  front: Front,
  link: Link,
  block: Block,
  upperOnly: boolean,
  move: "add" | "put" | "take",
): void {
  const { workspace, width } = sweep, { rows, columns, places, runs, targets } = link;
  const { data, stride } = block;
  let start = block.start, height = upperOnly ? 0 : rows.length;
  for (let j = 0; j < columns.length; j++) {
    while (height < rows.length && rows[height] <= columns[j]) height++;
    const column = width * (front.offset + targets[j] * front.stride), end = start + width * height;
    if (runs && move === "add") addRuns(workspace, column, runs, width, data, start, end);
    else if (runs) copyRuns(workspace, column, runs, width, data, start, end, move === "put");
    else if (move === "take") copyEntries(workspace, column, places, width, data, start, height);
    else addEntries(workspace, column, places, width, data, start, height);
    start = stride === 0 ? end : start + stride;
  }
}
