// The factors whose product is timed, and the file in which the peers get them.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { type Block, BlockLayout, BlockMatrix } from "@fermikit/sparse-dbcsr-csr";
import { seededRandom } from "@testing/random.ts";

export interface Case {
  readonly description: string;
  readonly blockSize: number;
  /** Block rows and block columns. */
  readonly blocks: number;
  readonly threshold: number;
  /** The size of the entries of a block, or 0 to leave it out, given a uniform number in [0, 1). */
  magnitude(i: number, j: number, chance: number): number;
}

function scattered(blockSize: number, blocks: number): Case {
  const description = `${blockSize}×${blockSize} blocks, order ${blockSize * blocks}, 10% filled`;
  return {
    description,
    blockSize,
    blocks,
    threshold: 0,
    magnitude: (_i, _j, x) => x < 0.1 ? 1 : 0,
  };
}

export const CASES: Readonly<Record<string, Case>> = {
  "4": scattered(4, 1000),
  "13": scattered(13, 300),
  "23": scattered(23, 200),
  "band": {
    description: "4×4 blocks, order 4000, decaying band, filtered",
    blockSize: 4,
    blocks: 1000,
    threshold: 1e-7,
    magnitude: (i, j) => Math.abs(i - j) <= 100 ? 10 ** (-0.07 * Math.abs(i - j)) : 0,
  },
};

/** Two factors, which do not depend on the grid. */
export function factorsOf(example: Case, grid: ProcessGrid = new ProcessGrid()): BlockMatrix[] {
  const { blocks, blockSize } = example, random = seededRandom(blockSize);
  const layout = new BlockLayout(Array(blocks).fill(blockSize), { grid });
  function* draw(): Generator<Block<number[]>> {
    for (let row = 0; row < blocks; row++) {
      for (let column = 0; column < blocks; column++) {
        const size = example.magnitude(row, column, (random() + 1) / 2), values: number[] = [];
        if (size === 0) continue;
        while (values.length < blockSize ** 2) values.push(size * random());
        if (layout.owner(row, column) === grid.communicator.rank) yield { row, column, values };
      }
    }
  }
  return [0, 1].map(() => BlockMatrix.fromBlocks(layout, draw()));
}

/** The number and size of the blocks; then row starts, block columns and values of each factor. */
export function writeFactors(example: Case, path: string): void {
  Deno.writeFileSync(path, new Uint8Array(Int32Array.of(example.blocks, example.blockSize).buffer));
  for (const { storage: { rowStarts, blockColumns, values } } of factorsOf(example)) {
    for (const { buffer, byteOffset, byteLength } of [rowStarts, blockColumns, values]) {
      Deno.writeFileSync(path, new Uint8Array(buffer, byteOffset, byteLength), { append: true });
    }
  }
}
