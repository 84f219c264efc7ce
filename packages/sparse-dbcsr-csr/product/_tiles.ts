// Where small blocks fill their neighborhood, as in a band, merging them into dense tiles wastes
// few flops and runs them much faster. A cost model decides.

import type { Kernels } from "@fermikit/kernels";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import type { BlockForm } from "../matrix/form.ts";
import {
  type BlockAxis,
  type BlockLayout,
  layoutOf,
  RUN_LENGTH,
  sameIntegers,
} from "../matrix/layout.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { blockNorms } from "../storage/norms.ts";
import { regroup, regroupIndex } from "../storage/regroup.ts";
import { type BlockIndex, forRows, selectBlocks } from "../storage/storage.ts";

const TILE_SIZES = [RUN_LENGTH / 2, RUN_LENGTH];
/** Nanoseconds to merge or cut one entry. */
const COPY_COST = 3;
/** Nanoseconds for a product of blocks: per call, per entry of the result, per multiply-add. */
const SIMD_COSTS = { call: 4, entry: 0.1, term: 0.08 };
const FOUR_BY_FOUR_COSTS = { call: 1, entry: 0, term: 0.08 };
const NATIVE_COSTS = { call: 20, entry: 0.15, term: 0.022 };

/** The layouts in which to multiply two plain matrices: coarser ones, if that is faster. */
export function chooseTiles(
  A: BlockMatrix,
  B: BlockMatrix,
  kernels: Kernels,
): [BlockLayout, BlockLayout] {
  const axes = [A.layout.rows, A.layout.columns, B.layout.rows, B.layout.columns];
  const costOf = (left: BlockLayout, right: BlockLayout): number => {
    const a = census(A, left), b = B === A ? a : census(B, right);
    const merged = left === A.layout ? 0 : 2 * (a.entries + b.entries);
    return COPY_COST * merged + productCost(a, b, left.columns.sizes, A, kernels);
  };
  let best: [BlockLayout, BlockLayout] = [A.layout, B.layout], least: number | undefined;
  for (const size of TILE_SIZES) {
    const tiled = axes.map((axis) => tileAxis(axis, axes, size));
    if (tiled.every(({ sizes }, k) => sizes.length === axes[k].sizes.length)) continue;
    const left = layoutOf(tiled[0], tiled[1], A.layout.grid);
    const right = layoutOf(tiled[2], tiled[3], A.layout.grid);
    least ??= costOf(A.layout, B.layout);
    const cost = costOf(left, right);
    if (cost < least) [best, least] = [[left, right], cost];
    else if (cost > 2 * least) break; // Larger tiles only waste more.
  }
  return best;
}

/** A plain matrix in tiles. */
export function toTiles(A: BlockMatrix, layout: BlockLayout): BlockMatrix {
  if (layout === A.layout) return A;
  const form = { ...A, layout };
  return new BlockMatrix(form, mirrorDiagonalBlocks(form, regroup(A.storage, A.layout, form)));
}

/** A tiled matrix in the blocks of a form, without those that are zero or below the threshold. */
export function fromTiles(C: BlockMatrix, form: BlockForm, threshold: number): BlockMatrix {
  const storage = regroup(C.storage, C.layout, form), norms = blockNorms(storage);
  const general = form.symmetry === "general";
  const stays = (b: number, i: number, j: number): boolean =>
    (general || i <= j) && !(norms[b] < threshold || norms[b] === 0);
  return new BlockMatrix(form, selectBlocks(storage, stays, true));
}

/** Merges neighbors that have the same owner in every axis that is cut like this one. */
function tileAxis(axis: BlockAxis, axes: BlockAxis[], size: number): Omit<BlockAxis, "offsets"> {
  const twins = axes.filter((other) => sameIntegers(other.sizes, axis.sizes));
  const sizes: number[] = [], owners: number[] = [];
  axis.sizes.forEach((blockSize, b) => {
    const joins = b > 0 && sizes.at(-1)! + blockSize <= size &&
      twins.every((twin) => twin.owners[b] === twin.owners[b - 1]);
    if (joins) sizes[sizes.length - 1] += blockSize;
    else sizes.push(blockSize), owners.push(axis.owners[b]);
  });
  return { sizes: Int32Array.from(sizes), owners: Int32Array.from(owners) };
}

/** For each block row and block column, on all ranks together: its blocks, and their extent. */
interface Census {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  readonly entries: number;
}

function census(A: BlockMatrix, layout: BlockLayout): Census {
  const index: BlockIndex = layout === A.layout
    ? A.storage
    : regroupIndex(A.storage, A.layout, layout);
  const heights = layout.rows.sizes, widths = layout.columns.sizes;
  const general = A.symmetry === "general", rows = new Float64Array(2 * heights.length);
  const columns = general ? new Float64Array(2 * widths.length) : rows;
  forRows(heights.length, (i) => {
    for (let b = index.rowStarts[i]; b < index.rowStarts[i + 1]; b++) {
      const j = index.blockColumns[b];
      rows[2 * i]++, rows[2 * i + 1] += widths[j];
      if (general || i !== j) columns[2 * j]++, columns[2 * j + 1] += heights[i];
    }
  });
  layout.grid.communicator.allReduce(rows, "sum");
  if (general) layout.grid.communicator.allReduce(columns, "sum");
  const entries = heights.reduce((sum, height, i) => sum + height * rows[2 * i + 1], 0);
  return { rows, columns, entries };
}

function productCost(
  a: Census,
  b: Census,
  depths: Int32Array,
  { scalar }: BlockForm,
  kernels: Kernels,
): number {
  const termsPerEntry = scalar === "complex" ? 4 : 1;
  return depths.reduce((sum, depth, k) => {
    const calls = a.columns[2 * k] * b.rows[2 * k];
    const entries = a.columns[2 * k + 1] * b.rows[2 * k + 1];
    const costBy = ({ call, entry, term }: typeof SIMD_COSTS): number =>
      call * calls + entries * (entry + term * termsPerEntry * depth);
    const fours = scalar === "real" && depth === 4 && a.columns[2 * k + 1] === 4 * a.columns[2 * k];
    const simd = costBy(fours ? FOUR_BY_FOUR_COSTS : SIMD_COSTS);
    return sum + (kernels.name === "native" ? Math.min(simd, costBy(NATIVE_COSTS)) : simd);
  }, 0);
}
