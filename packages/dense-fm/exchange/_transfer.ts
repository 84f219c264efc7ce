// Moves a matrix from one distribution to another. Every other exchange is a case of this one.

import type { Communicator } from "@fermikit/blacs-grid";
import { type Coefficient, type Kernels, type Operation, subview } from "@fermikit/kernels";
import type { View } from "@fermikit/kernels";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { IndexMap } from "../matrix/index_map.ts";
import { isContiguous, numbersOf, scratch } from "./_scratch.ts";
import { CyclicWindow, runEnd, seenFrom } from "../matrix/_windows.ts";

/** The tag of this package's messages. Copies in flight take the tags after it. */
export const TAG = 16_000;

/** The tag of panels that are sent ahead, which other messages overtake. */
export const AHEAD_TAG = TAG - 1;

/** The rows and columns that one rank has, or wants. */
export interface Share {
  readonly rowMap: IndexMap;
  readonly columnMap: IndexMap;
}

/** One end of a transfer: this rank's entries, and each rank's share, if it has any. */
export interface End {
  readonly local: View | undefined;
  readonly shareOf: (rank: number) => Share | undefined;
}

/** target ← α op(source) + β target. One rank has each entry; any number may want it. */
export interface Transfer {
  readonly communicator: Communicator;
  readonly kernels: Kernels;
  readonly source: End;
  readonly target: End;
  readonly operation?: Operation;
  readonly alpha?: Coefficient;
  readonly beta?: Coefficient;
  readonly tag?: number;
}

/** Consecutive indices that a sender has and a receiver wants, at their local places. */
interface Run {
  readonly from: number;
  readonly to: number;
  readonly packed: number;
  length: number;
}

/** What passes between two ranks, in the source's orientation. */
interface Parcel {
  readonly rowRuns: Run[];
  readonly columnRuns: Run[];
  readonly rows: number;
  readonly columns: number;
}

/** The map of a rank that holds all of `size` indices. */
export function wholeMap(size: number): IndexMap {
  const oneRank = { blockSize: 1, ranks: 1, firstRank: 0, rank: 0 };
  return new CyclicWindow({ axis: "rows", size, offset: 0, extent: size, ...oneRank });
}

/** A matrix as an end of a transfer on its grid's communicator. */
export function endOf({ grid, local, rowMap, columnMap }: DenseMatrix): End {
  return {
    local,
    shareOf(rank) {
      const { row, column } = grid.coordinatesOf(rank);
      return { rowMap: seenFrom(rowMap, row), columnMap: seenFrom(columnMap, column) };
    },
  };
}

export function transfer(plan: Transfer): void {
  sendParcels(plan);
  keepOwnParcel(plan);
  receiveParcels(plan);
}

export function sendParcels(plan: Transfer): void {
  const { communicator, kernels, source: { local }, tag = TAG } = plan;
  const { rank, size } = communicator;
  for (let step = 1; local && step < size; step++) {
    const peer = (rank + step) % size, parcel = parcelBetween(plan, rank, peer);
    if (!parcel) continue;
    let packed = inOnePiece(local, parcel, "from");
    if (!packed) {
      const buffer = packed = scratch("pack", parcel.rows, parcel.columns, local.scalar);
      forBlocks(parcel, (row, column) => {
        kernels.copy(
          "none",
          block(local, row, column, "from"),
          block(buffer, row, column, "packed"),
        );
      });
    }
    communicator.send(peer, numbersOf(packed), tag);
  }
}

export function keepOwnParcel(plan: Transfer): void {
  const parcel = parcelBetween(plan, plan.communicator.rank, plan.communicator.rank);
  if (parcel) unpack(plan, parcel, plan.source.local!, "from");
}

export function receiveParcels(plan: Transfer): void {
  const { communicator, target: { local }, operation = "none", alpha = 1, beta = 0 } = plan;
  const { rank, size } = communicator;
  const verbatim = operation === "none" && alpha === 1 && beta === 0;
  for (let step = 1; local && step < size; step++) {
    const peer = (rank + size - step) % size, parcel = parcelBetween(plan, peer, rank);
    if (!parcel) continue;
    const direct = verbatim ? inOnePiece(local, parcel, "to") : undefined;
    const packed = direct ?? scratch("pack", parcel.rows, parcel.columns, local.scalar);
    communicator.receiveInto(peer, numbersOf(packed), plan.tag ?? TAG);
    if (!direct) unpack(plan, parcel, packed, "packed");
  }
}

function unpack(plan: Transfer, parcel: Parcel, source: View, place: "from" | "packed"): void {
  const { kernels, target: { local }, operation = "none", alpha = 1, beta = 0 } = plan;
  forBlocks(parcel, (row, column) => {
    const from = block(source, row, column, place);
    const to = operation === "none"
      ? block(local!, row, column, "to")
      : block(local!, column, row, "to");
    if (alpha === 1 && beta === 0) kernels.copy(operation, from, to);
    else kernels.add(operation, alpha, from, beta, to);
  });
}

function parcelBetween(plan: Transfer, sender: number, receiver: number): Parcel | undefined {
  const has = plan.source.shareOf(sender), wants = has && plan.target.shareOf(receiver);
  if (!has || !wants) return undefined;
  const straight = (plan.operation ?? "none") === "none";
  const rowRuns = commonRuns(has.rowMap, straight ? wants.rowMap : wants.columnMap);
  const columnRuns = commonRuns(has.columnMap, straight ? wants.columnMap : wants.rowMap);
  if (rowRuns.length === 0 || columnRuns.length === 0) return undefined;
  const total = (runs: Run[]) => runs.at(-1)!.packed + runs.at(-1)!.length;
  return { rowRuns, columnRuns, rows: total(rowRuns), columns: total(columnRuns) };
}

function commonRuns(has: IndexMap, wants: IndexMap): Run[] {
  const runs: Run[] = [];
  for (let index = 0, from = 0, to = 0, packed = 0; index < has.size;) {
    const length = Math.min(runEnd(has, index), runEnd(wants, index)) - index;
    const had = has.owner(index) === has.rank, wanted = wants.owner(index) === wants.rank;
    if (had && wanted) {
      const last = runs.at(-1);
      if (last && last.from + last.length === from && last.to + last.length === to) {
        last.length += length;
      } else runs.push({ from, to, packed, length });
      packed += length;
    }
    if (had) from += length;
    if (wanted) to += length;
    index += length;
  }
  return runs;
}

function forBlocks(parcel: Parcel, visit: (row: Run, column: Run) => void): void {
  for (const column of parcel.columnRuns) for (const row of parcel.rowRuns) visit(row, column);
}

function block(view: View, row: Run, column: Run, place: "from" | "to" | "packed"): View {
  return subview(view, row[place], column[place], row.length, column.length);
}

/** The parcel where it lies, if it needs no packing. */
function inOnePiece(view: View, parcel: Parcel, place: "from" | "to"): View | undefined {
  if (parcel.rowRuns.length > 1 || parcel.columnRuns.length > 1) return undefined;
  const piece = block(view, parcel.rowRuns[0], parcel.columnRuns[0], place);
  return isContiguous(piece) ? piece : undefined;
}
