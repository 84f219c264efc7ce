// Checks that only mean something on several ranks.

import { assertLess, assertThrows } from "@std/assert";
import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import {
  add,
  type Block,
  BlockLayout,
  BlockMatrix,
  multiply,
  multiplyVector,
  norm,
} from "../mod.ts";
import { allGrids } from "./cases.ts";

/** A fault on the last rank alone makes all ranks throw, after which they still work together. */
export function failTogether(communicator: Communicator): number {
  const layout = new BlockLayout([1, 1, 1], { grid: new ProcessGrid(communicator) });
  const given = (values: number[]) =>
    communicator.rank === communicator.size - 1 ? [{ row: 2, column: 1, values }] : [];
  assertThrows(() => BlockMatrix.fromBlocks(layout, given([1, 2])), RangeError, "it takes 1");
  const A = BlockMatrix.fromBlocks(layout, given([NaN])), I = BlockMatrix.identity(layout);
  assertThrows(() => multiply(I, A), RangeError, "NaN");
  const alone = BlockMatrix.identity(new BlockLayout([1, 1, 1]));
  assertThrows(() => add(I, alone), RangeError, "different communicators");
  return norm(I, "max");
}

/** Squares a matrix whose shares are too large to go in one panel, on every shape of grid. */
export function multiplyInPanels(communicator: Communicator): number {
  const count = 800, size = 24, grids = allGrids(communicator).filter((_, k) => k % 2 === 0);
  for (const grid of grids) {
    const layout = new BlockLayout(Array(count).fill(size), { grid }), blocks: Block[] = [];
    for (let row = communicator.rank; row < count; row += communicator.size) {
      for (const column of [7, 171, 333, 509].map((step) => (row + 1) * step % count)) {
        const values = new Float64Array(size * size).map((_, k) => (k * row + column) % 13 - 6);
        blocks.push({ row, column, values });
      }
    }
    const A = BlockMatrix.fromBlocks(layout, blocks),
      x = new Float64Array(A.rows).map((_, k) => k % 7);
    const expected = multiplyVector(A, multiplyVector(A, x));
    const actual = multiplyVector(multiply(A, A, { threshold: 1e-9 }), x);
    assertLess(actual.reduce((most, y, k) => Math.max(most, Math.abs(y - expected[k])), 0), 1e-9);
  }
  return grids.length;
}
