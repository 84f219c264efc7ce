import { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockForm, formOf, hasSymmetry } from "../matrix/form.ts";
import {
  type BlockLayout,
  checkConformal,
  checkSameRanks,
  sameIntegers,
  sameOwners,
} from "../matrix/layout.ts";
import { batchOf, filterBatch } from "../storage/batch.ts";
import { regroup } from "../storage/regroup.ts";
import { assembleAtOwners } from "../storage/route.ts";
import {
  type BlockIndex,
  copyNumbers,
  forCommonBlocks,
  selectBlocks,
  zeroStorage,
} from "../storage/storage.ts";
import { plain } from "./convert.ts";
import { desymmetrize } from "./symmetry.ts";

/** The same blocks with other owners, on any grid of the same communicator. */
export function redistribute(A: BlockMatrix, layout: BlockLayout): BlockMatrix {
  checkConformal("redistribute", A.layout, layout);
  const { storage } = plain(A), form = formOf(layout, A);
  const stays = sameOwners(A.layout, layout);
  return new BlockMatrix(form, stays ? storage : assembleAtOwners(form, [batchOf(storage)]));
}

/** What `reblock` keeps. */
export interface ReblockOptions {
  /**
   * A matrix with the new block sizes. The result gets exactly its blocks and its symmetry: entries
   * outside them are dropped, and those that the source lacks are zero.
   */
  readonly keepPatternOf?: BlockMatrix;
}

/**
 * The same entries in other blocks with other owners. A new block is stored if it overlaps a
 * stored one. A symmetry is kept if the new block rows and columns have the same sizes.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, reblock } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const A = reblock(BlockMatrix.identity(new BlockLayout([1, 1, 1])), new BlockLayout([2, 1]));
 * assertEquals([...A.block(0, 0)!], [1, 0, 0, 1]);
 * ```
 */
export function reblock(
  A: BlockMatrix,
  layout: BlockLayout,
  options: ReblockOptions = {},
): BlockMatrix {
  checkSameRanks("reblock", A.layout.grid, layout.grid);
  const [rows, columns] = [layout.rows.offsets.at(-1), layout.columns.offsets.at(-1)];
  if (rows !== A.rows || columns !== A.columns) {
    throw new RangeError(
      `Cannot reblock a ${A.rows} × ${A.columns} matrix: the new blocks cover ${rows} × ${columns}`,
    );
  }
  const template = options.keepPatternOf && redistribute(options.keepPatternOf, layout);
  const symmetry = template?.symmetry ??
    (sameIntegers(layout.rows.sizes, layout.columns.sizes) ? A.symmetry : "general");
  if (symmetry !== "general" && !hasSymmetry(A, symmetry)) {
    throw new RangeError(
      `Cannot reblock a ${A.symmetry} matrix into a ${symmetry} one: symmetrize() it first`,
    );
  }
  const form = formOf(layout, { ...A, symmetry });
  const pieces = batchOf(regroup(desymmetrize(A).storage, A.layout, form));
  const stored = filterBatch(pieces, (i, j) => symmetry === "general" || i <= j);
  const result = new BlockMatrix(form, assembleAtOwners(form, [stored]));
  return template ? onBlocks(result, template.storage) : result;
}

/** The blocks of a template that a matrix of some form would store on this rank. */
export function patternIn(form: BlockForm, template: BlockMatrix): BlockIndex {
  checkConformal("keep a pattern", form.layout, template.layout);
  const general = form.symmetry === "general";
  const { storage } = redistribute(general ? desymmetrize(template) : template, form.layout);
  return selectBlocks(storage, (_, i, j) => general || i <= j);
}

/** A plain matrix on exactly the blocks of an index. */
export function onBlocks(A: BlockMatrix, index: BlockIndex): BlockMatrix {
  const storage = zeroStorage(A, index), { offsets, values } = A.storage;
  forCommonBlocks(A.storage, index, (a, b) => {
    copyNumbers(
      values,
      offsets[a],
      storage.values,
      storage.offsets[b],
      offsets[a + 1] - offsets[a],
    );
  });
  return new BlockMatrix(A, storage);
}
