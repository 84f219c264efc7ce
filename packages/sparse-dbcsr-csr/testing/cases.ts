// Seeded random layouts and matrices. All ranks draw the same numbers.

import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { seededRandom } from "@testing/random.ts";
import { type Block, BlockLayout, BlockMatrix, type BlockMatrixOptions } from "../mod.ts";
import { Dense } from "./oracle.ts";

export const SYMMETRIES = [
  "symmetric",
  "antisymmetric",
  "hermitian",
  "skew-hermitian",
] as const;

/** A matrix and the dense one that it was made from. */
export interface Sample {
  readonly matrix: BlockMatrix;
  readonly dense: Dense;
}

interface SampleOptions extends BlockMatrixOptions {
  /** The size of the entries of block (i, j), or 0 to leave it out. */
  readonly magnitude?: (i: number, j: number) => number;
}

/** Grids of every shape and order. Collective. */
export function allGrids(communicator: Communicator): ProcessGrid[] {
  const { size } = communicator;
  return Array.from({ length: size }, (_, k) => k + 1).filter((rows) => size % rows === 0).flatMap(
    (rows) =>
      (["row-major", "column-major"] as const)
        .map((order) => new ProcessGrid(communicator, { rows, order })),
  );
}

export class Cases {
  readonly random: () => number;

  constructor(readonly grids: readonly ProcessGrid[], seed: number) {
    this.random = seededRandom(seed);
  }

  below(count: number): number {
    return Math.floor((this.random() + 1) / 2 * count);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  sizes(choices: readonly number[] = [1, 2, 3, 4, 5], most = 6): number[] {
    return Array.from({ length: 1 + this.below(most) }, () => this.pick(choices));
  }

  /** Other block sizes with the same sum. */
  recut(total: number): number[] {
    const size = 1 + this.below(Math.min(total, 7));
    return size === total ? [size] : [size, ...this.recut(total - size)];
  }

  layout(rows: ArrayLike<number>, columns: ArrayLike<number> = rows): BlockLayout {
    const grid = this.pick(this.grids), options = { columnBlockSizes: columns, grid };
    const distribution = this.pick(["cyclic", "contiguous", undefined] as const);
    return new BlockLayout(
      rows,
      distribution ? { ...options, distribution } : {
        ...options,
        rowOwners: Array.from(rows, () => this.below(grid.rows)),
        columnOwners: Array.from(columns, () => this.below(grid.columns)),
      },
    );
  }

  /** Any kind of matrix: square and with any symmetry, or general and of any shape. */
  any(): Sample {
    const rows = this.sizes();
    return this.sample(this.layout(rows, this.below(3) === 0 ? this.sizes() : rows));
  }

  /** Entries are multiples of 2⁻¹⁰ times the magnitude, which single precision holds exactly. */
  sample(layout: BlockLayout, options: SampleOptions = {}): Sample {
    const { rows, columns, grid: { communicator } } = layout;
    const square = `${rows.sizes}` === `${columns.sizes}`, filling = this.pick([0, 4, 4, 7, 7, 10]);
    const {
      scalar = this.pick(["real", "complex"] as const),
      precision = this.pick(["double", "double", "single"] as const),
      symmetry = square && this.below(3) > 0 ? this.pick(SYMMETRIES) : "general",
      magnitude = (): number => this.below(10) < filling ? 1 : 0,
    } = options;
    let dense = Dense.zeros(rows.offsets.at(-1)!, columns.offsets.at(-1)!);
    const entries = (i: number, j: number): [number, number][] =>
      Array.from({ length: rows.sizes[i] * columns.sizes[j] }, (_, k) => [
        rows.offsets[i] + k % rows.sizes[i],
        columns.offsets[j] + Math.floor(k / rows.sizes[i]),
      ]);
    const places: [number, number][] = [];
    for (let i = 0; i < rows.sizes.length; i++) {
      for (let j = symmetry === "general" ? 0 : i; j < columns.sizes.length; j++) {
        const size = magnitude(i, j), draw = () => size * Math.round(1024 * this.random()) / 1024;
        if (size === 0) continue;
        places.push(symmetry !== "general" && this.below(2) === 0 ? [j, i] : [i, j]);
        for (const [r, c] of entries(i, j)) dense.set(r, c, draw(), scalar === "real" ? 0 : draw());
      }
    }
    if (symmetry !== "general") dense = dense.plus(dense.mirrored(symmetry));
    const blocks = places.filter((_, b) => b % communicator.size === communicator.rank)
      .map(([row, column]): Block<number[]> => ({
        row,
        column,
        values: entries(row, column).map(([r, c]) => dense.at(r, c))
          .flatMap(({ re, im }) => scalar === "real" ? [re] : [re, im]),
      }));
    return {
      dense,
      matrix: BlockMatrix.fromBlocks(layout, blocks, { scalar, precision, symmetry }),
    };
  }
}
