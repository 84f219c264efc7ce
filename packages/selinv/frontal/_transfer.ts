// Moves updates up the tree and inverses down. Real and complex entries are just runs of numbers.

import { updateCorner } from "../layout/_fronts.ts";
import type { Front, Link, Piece } from "../layout/_types.ts";
import type { Sweep } from "./_sweep.ts";

/** The smaller matrix of a link. A stride of 0 means that its columns follow without gaps. */
interface Block {
  readonly data: Float64Array;
  readonly start: number;
  readonly stride: number;
}

/** From this length on, the call to the engine's block copy pays. */
const LONG_RUN = 48;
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

/** Adds the update of a front to its parent. */
export function addToParent(sweep: Sweep, front: Front, upperOnly: boolean): void {
  transfer(sweep, front.parent!, front.link!, updateOf(sweep, front), upperOnly, true);
}

/** Overwrites the update of a front with the same entries of its parent. */
export function copyFromParent(sweep: Sweep, front: Front, upperOnly: boolean): void {
  transfer(sweep, front.parent!, front.link!, updateOf(sweep, front), upperOnly, false);
}

/** Sends a piece of a front to its peer. */
export function sendPiece(sweep: Sweep, front: Front, piece: Piece, upperOnly: boolean): void {
  const { rows, columns } = piece.link;
  let count = 0;
  for (let j = 0, height = 0; j < columns.length; j++) {
    while (height < rows.length && (!upperOnly || rows[height] <= columns[j])) height++;
    count += height;
  }
  const data = new Float64Array(sweep.width * count);
  transfer(sweep, front, piece.link, { data, start: 0, stride: 0 }, upperOnly, false);
  sweep.layout.communicator.send(piece.peer, data);
}

/** Adds the piece that its peer has sent to a front. */
export function addPiece(sweep: Sweep, front: Front, piece: Piece, upperOnly: boolean): void {
  const data = sweep.layout.communicator.receive(piece.peer, Float64Array);
  transfer(sweep, front, piece.link, { data, start: 0, stride: 0 }, upperOnly, true);
}

function updateOf({ workspace, width }: Sweep, front: Front): Block {
  const [row, column] = updateCorner(front);
  const start = width * (front.offset + row + column * front.stride);
  return { data: workspace, start, stride: width * front.stride };
}

/** Adds the block to the front, or copies it out of the front. */
function transfer(
  sweep: Sweep,
  front: Front,
  link: Link,
  block: Block,
  upperOnly: boolean,
  adding: boolean,
): void {
  const { workspace, width } = sweep, { rows, columns, runs, targets } = link;
  const { data, stride } = block;
  let start = block.start, height = upperOnly ? 0 : rows.length;
  for (let j = 0; j < columns.length; j++) {
    while (height < rows.length && rows[height] <= columns[j]) height++;
    const column = width * (front.offset + targets[j] * front.stride), end = start + width * height;
    if (adding) addColumn(workspace, column, runs, width, data, start, end);
    else copyColumn(workspace, column, runs, width, data, start, end);
    start = stride === 0 ? end : start + stride;
  }
}

function addColumn(
  front: Float64Array,
  column: number,
  runs: Int32Array,
  width: number,
  data: Float64Array,
  from: number,
  end: number,
): void {
  for (let r = 0; from < end; r += 2) {
    const stop = Math.min(end, from + width * runs[r + 1]);
    let to = column + width * runs[r];
    for (; from + 3 < stop; from += 4, to += 4) {
      front[to] += data[from];
      front[to + 1] += data[from + 1];
      front[to + 2] += data[from + 2];
      front[to + 3] += data[from + 3];
    }
    while (from < stop) front[to++] += data[from++];
  }
}

function copyColumn(
  front: Float64Array,
  column: number,
  runs: Int32Array,
  width: number,
  data: Float64Array,
  to: number,
  end: number,
): void {
  for (let r = 0; to < end; r += 2) {
    const length = Math.min(end - to, width * runs[r + 1]), from = column + width * runs[r];
    if (length < LONG_RUN) { for (let i = 0; i < length; i++) data[to + i] = front[from + i]; }
    else if (data === front) front.copyWithin(to, from, from + length);
    else data.set(front.subarray(from, from + length), to);
    to += length;
  }
}
