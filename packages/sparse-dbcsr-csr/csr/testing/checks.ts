import type { Communicator } from "@fermikit/blacs-grid";
import { assertEquals } from "@std/assert";
import { seededRandom } from "@testing/random.ts";
import * as csr from "../mod.ts";

/** Small whole values, so that sums are exact, with repeats. */
export function randomTriplets(
  rows: number,
  columns: number,
  complex: boolean,
  seed: number,
): csr.Triplets {
  const random = seededRandom(seed), count = Math.floor(rows * columns * Math.abs(random()));
  const list = (length: number, limit: number): number[] =>
    Array.from({ length }, () => Math.floor(limit * (random() + 1) / 2));
  return {
    rows,
    columns,
    scalar: complex ? "complex" : "real",
    rowIndices: list(count, rows),
    columnIndices: list(count, columns),
    values: list(complex ? 2 * count : count, 9).map((value) => value - 4),
  };
}

export function rowsSurviveEveryMove(ranks: Communicator): void {
  for (const rows of [1, 2, 11]) {
    const triplets = randomTriplets(rows, 7, rows !== 2, rows),
      whole = csr.csrFromTriplets(triplets);
    const shared = csr.distributeCsr(whole, ranks);
    assertEquals(csr.gatherCsr(shared), whole);
    assertEquals(csr.gatherCsr(shared, { root: 0 }).rows, ranks.rank === 0 ? rows : 0);
    const skewed = shared.rowOffsets.map((offset) => Math.floor(offset ** 2 / rows));
    const moved = csr.redistributeCsr(shared, skewed);
    assertEquals(moved.local, csr.distributeCsr(whole, ranks, { rowOffsets: skewed }).local);
    const summed = csr.gatherCsr(csr.distributedCsrFromTriplets(triplets, ranks));
    assertEquals(summed, { ...whole, values: whole.values.map((value) => ranks.size * value) });
  }
}
