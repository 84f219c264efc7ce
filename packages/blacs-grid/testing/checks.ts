// Programs that check the communicator from inside, on any transport.

import { assert, assertEquals, assertThrows } from "@std/assert";
import { type Communicator, ProcessGrid, together } from "../mod.ts";

export class PivotError extends Error {
  override name = "PivotError";
  constructor(readonly index: number) {
    super(`Pivot ${index} is zero`);
  }
}

const upTo = (count: number): number[] => [...Array(count).keys()];

function collectives(ranks: Communicator): void {
  const { rank, size } = ranks;
  for (const root of upTo(size)) {
    const data = Float32Array.of(rank, 1);
    ranks.broadcast(data, root);
    assertEquals([...data], [root, 1]);
    const value = { text: "μ", list: [NaN, -Infinity, 2n ** 60n], array: Int32Array.of(root) };
    assertEquals(ranks.broadcastValue(rank === root ? value : undefined, root), value);
    const sum = Int32Array.of(rank, 1);
    ranks.reduce(sum, "sum", root);
    if (rank === root) assertEquals([...sum], [size * (size - 1) / 2, size]);
    const lengths = ranks.gather(new Uint8Array(rank), root).map((part) => part.length);
    assertEquals(lengths, rank === root ? upTo(size) : []);
    assertEquals(ranks.gatherValue(rank, root), lengths);
  }
  assertEquals(ranks.allReduceNumber(rank, "max"), size - 1);
  assertEquals(ranks.allReduceNumber(-rank, "min"), 1 - size);
  assertEquals(
    new Set(ranks.allGatherValue(ranks.allReduceNumber(0.1 * 7 ** rank, "sum"))).size,
    1,
  );
  const received = ranks.allToAll(upTo(size).map((to) => new Float64Array(to).fill(rank)));
  assertEquals(received, upTo(size).map((from) => new Float64Array(rank).fill(from)));
  ranks.barrier();
}

/** Everyone sends first, more than the transport buffers, and takes the tags out of order. */
function pointToPoint(ranks: Communicator): void {
  const { rank, size } = ranks, next = (rank + 1) % size, previous = (rank + size - 1) % size;
  const long = new Float64Array(700_001).map((_, i) => i + rank);
  ranks.send(next, long, 1);
  long.fill(0);
  for (const count of [0, 3, 1000]) ranks.send(next, new Int32Array(count + 1).subarray(1), 2);
  assertEquals(upTo(3).map(() => ranks.receive(previous, Int32Array, 2).length), [0, 3, 1000]);
  ranks.receiveInto(previous, long, 1);
  assert(long.every((value, i) => value === i + previous));
  ranks.allReduce(long, "max");
  assert(long.every((value, i) => value === i + size - 1));
  assertThrows(() => ranks.send(size, long), RangeError, `rank ${size}`);
}

function grids(ranks: Communicator): void {
  const { rank, size } = ranks;
  for (const rows of upTo(size + 1).filter((count) => size % count === 0)) {
    for (const order of ["row-major", "column-major"] as const) {
      const grid = new ProcessGrid(ranks, { rows, order });
      const row = upTo(grid.columns).map((column) => grid.rankAt(grid.row, column));
      assertEquals(grid.rowCommunicator.allGatherValue(rank), row);
      const column = upTo(rows).map((row) => grid.rankAt(row, grid.column));
      assertEquals(grid.columnCommunicator.allGatherValue(rank), column);
    }
  }
  const even = upTo(size).filter((member) => member % 2 === 0).reverse();
  const part = new ProcessGrid(ranks).subgrid(even, { columns: 1 });
  assertEquals(part?.columnCommunicator.allGatherValue(rank), rank % 2 ? undefined : even);
  assertThrows(() => new ProcessGrid(ranks, { rows: size + 1 }), RangeError, "Cannot lay out");
}

function agreement(ranks: Communicator): void {
  const step = (): void => {
    if (ranks.rank === ranks.size - 1) throw new PivotError(7);
  };
  const error = assertThrows(() => together(ranks, step, { errors: [PivotError] }), PivotError);
  assertEquals(error.index, 7);
}

export function everything(ranks: Communicator): number {
  for (const check of [collectives, pointToPoint, grids, agreement]) check(ranks);
  collectives(ranks.split(ranks.rank % 2, -ranks.rank));
  return ranks.rank;
}

export function lastRankThrows(ranks: Communicator): void {
  if (ranks.rank === ranks.size - 1) throw new PivotError(3);
  ranks.send(ranks.size - 1, new Float64Array(1e6));
  ranks.barrier();
}

export function firstRankSkipsBarrier(ranks: Communicator): void {
  if (ranks.rank > 0) ranks.barrier();
}

/** Sends `length` bytes from rank 0 to rank 1, which returns the length and the marks that it got. */
export function longMessage(ranks: Communicator, length: number): number[] {
  const marks = [0, 2 ** 30, length - 1];
  if (ranks.rank === 1) {
    const bytes = ranks.receive(0, Uint8Array);
    return [bytes.length, ...marks.map((at) => bytes[at])];
  }
  const bytes = new Uint8Array(length);
  marks.forEach((at, index) => bytes[at] = index + 1);
  ranks.send(1, bytes);
  return [];
}
