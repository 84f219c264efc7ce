import type { RunControls } from "@fermikit/blacs-grid";
import {
  type BackendChoice,
  type Coefficient,
  loadKernels,
  type Operation,
} from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import { checkedFactor } from "../algebra/add.ts";
import { checkThreshold } from "../algebra/truncate.ts";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf, type Symmetry } from "../matrix/form.ts";
import {
  BlockLayout,
  checkSameBlocks,
  checkSameRanks,
  layoutOf,
  sameGrid,
} from "../matrix/layout.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { regroupIndex } from "../storage/regroup.ts";
import { commonType, convert } from "../transform/convert.ts";
import { onBlocks, patternIn, redistribute } from "../transform/redistribute.ts";
import { desymmetrize } from "../transform/symmetry.ts";
import { adjoint, transpose } from "../transform/transpose.ts";
import { summa } from "./_summa.ts";
import { chooseTiles, fromTiles, toTiles } from "./_tiles.ts";

/** What to multiply, and how exactly. */
export interface MultiplyOptions extends RunControls {
  /** A factor for the result; 1 by default. */
  readonly alpha?: Coefficient;
  /** What is done to the left factor. */
  readonly left?: Operation;
  /** What is done to the right factor. */
  readonly right?: Operation;
  /**
   * The filter, 0 by default. Products too small to change a block by this much in all are skipped,
   * and smaller blocks, and zero ones, are dropped. So each block is within twice this of the exact one, in the
   * Frobenius norm.
   */
  readonly threshold?: number;
  /** A symmetry that the result is known to have. Only its upper triangle is then computed. */
  readonly symmetry?: Symmetry;
  /**
   * A matrix with the block sizes of the result. Only the blocks that it has are computed, and the
   * result has all of those, however small.
   */
  readonly keepPatternOf?: BlockMatrix;
  /** The kernels for large blocks. */
  readonly backend?: BackendChoice;
}

/**
 * The filtered product α op(A) op(B). Its block rows have the owners of op(A)'s, and its block
 * columns those of op(B)'s. Sums are formed in double precision.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, multiply } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const X = BlockMatrix.fromBlocks(new BlockLayout([2, 1]), [
 *   { row: 0, column: 0, values: [1, 2, 2, 1] },
 *   { row: 1, column: 1, values: [1e-5] },
 * ], { symmetry: "symmetric" });
 * const square = multiply(X, X, { symmetry: "symmetric", threshold: 1e-8 });
 * assertEquals([...square.block(0, 0)!], [5, 4, 4, 5]);
 * assertEquals(square.block(1, 1), undefined);
 * ```
 */
export function multiply(
  A: BlockMatrix,
  B: BlockMatrix,
  options: MultiplyOptions = {},
): BlockMatrix {
  const { threshold = 0, symmetry, onProgress, signal } = options;
  checkThreshold("filter a product", threshold);
  checkSameRanks("multiply", A.layout.grid, B.layout.grid);
  const alpha = checkedFactor(options.alpha ?? 1), type = commonType(A, B, alpha.im !== 0);
  const working = { scalar: type.scalar, precision: "double", symmetry } as const;
  const first = operate(A, options.left), second = operate(B, options.right);
  checkSameBlocks("multiply", first.layout.columns, second.layout.rows);
  A = convert(first, working);
  B = second === first ? A : convert(onGridOf(A, second), working);
  const formFor = (left: BlockLayout, right: BlockLayout) =>
    formOf(left === right ? left : layoutOf(left.rows, right.columns, left.grid), working);
  const form = formFor(A.layout, B.layout), kernels = loadKernels(options.backend);

  const pattern = options.keepPatternOf && patternIn(form, options.keepPatternOf);

  const [leftTiles, rightTiles] = chooseTiles(A, B, kernels);
  const left = desymmetrize(toTiles(A, leftTiles));
  const right = B === A ? left : desymmetrize(toTiles(B, rightTiles));
  const tiled = formFor(leftTiles, rightTiles), least = pattern ? 0 : threshold;
  const storage = summa(left, right, {
    form: tiled,
    depths: leftTiles.columns.sizes,
    cutoffs: cutoffsOf(left, threshold === 0 ? 0 : threshold / Math.hypot(alpha.re, alpha.im)),
    pattern: pattern && regroupIndex(pattern, form.layout, tiled.layout),
    ...{ alpha, kernels, onProgress, signal },
  }, least);
  let C = new BlockMatrix(tiled, storage);
  if (leftTiles !== A.layout) {
    C = fromTiles(C, form, least);
    if (pattern) C = onBlocks(C, pattern);
  }
  return convert(new BlockMatrix(form, mirrorDiagonalBlocks(form, C.storage)), type);
}

function operate(A: BlockMatrix, operation: Operation = "none"): BlockMatrix {
  checkChoice("an operation", operation, ["none", "transpose", "adjoint"]);
  return operation === "none" ? A : operation === "transpose" ? transpose(A) : adjoint(A);
}

function onGridOf({ layout: { grid } }: BlockMatrix, B: BlockMatrix): BlockMatrix {
  if (sameGrid(grid, B.layout.grid)) return B;
  const { rows, columns } = B.layout;
  return redistribute(B, new BlockLayout(rows.sizes, { columnBlockSizes: columns.sizes, grid }));
}

/** A block of row i of the result has one term for each block in that row of A to share `total`. */
function cutoffsOf({ storage: { rowStarts }, layout }: BlockMatrix, total: number): Float64Array {
  const terms = Float64Array.from(layout.rows.sizes, (_, i) => rowStarts[i + 1] - rowStarts[i]);
  layout.grid.rowCommunicator.allReduce(terms, "sum");
  return terms.map((count) => total / Math.max(1, count));
}
