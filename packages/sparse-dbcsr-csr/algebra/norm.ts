import { scalarWidth } from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf, MIRRORS } from "../matrix/form.ts";
import { type BlockAxis, layoutOf } from "../matrix/layout.ts";
import { blockNorms, euclideanNorm } from "../storage/norms.ts";
import { forDiagonalBlocks, forRows } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";
import { lanczos } from "./_lanczos.ts";
import { applyMatrix } from "./vectors.ts";

/**
 * `"max"` is the largest magnitude of an entry, `"one"` the largest column sum and `"infinity"` the
 * largest row sum. `"spectral"` is the largest singular value, and `"mixed"` that of the matrix of
 * the blocks' Frobenius norms, which lies between it and `"frobenius"`. These two are Lanczos
 * estimates from below, good to about 1e-3.
 */
export type NormKind = "frobenius" | "max" | "one" | "infinity" | "mixed" | "spectral";

const NORMS: Readonly<Record<NormKind, (A: BlockMatrix) => number>> = {
  frobenius: frobeniusNorm,
  max: largestMagnitude,
  one: (A) => largest(absoluteSums(A).columns),
  infinity: (A) => largest(absoluteSums(A).rows),
  mixed: (A) => spectralNorm(matrixOfNorms(A)).estimate,
  spectral: (A) => spectralNorm(A).estimate,
};

/**
 * A norm of a matrix, the same on all ranks.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, norm } from "@fermikit/sparse-dbcsr-csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const I = BlockMatrix.identity(new BlockLayout([4, 4, 1]));
 * assertAlmostEquals(norm(I), 3);
 * assertAlmostEquals(norm(I, "mixed"), 2);
 * assertAlmostEquals(norm(I, "spectral"), 1);
 * ```
 */
export function norm(A: BlockMatrix, kind: NormKind = "frobenius"): number {
  checkChoice("a norm", kind, Object.keys(NORMS));
  return NORMS[kind](plain(A));
}

/** The largest of numbers that are not negative. */
export function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, values[k]);
  return most;
}

/** The real matrix, in 1 × 1 blocks, of the Frobenius norms of a plain matrix's blocks. */
export function matrixOfNorms(A: BlockMatrix): BlockMatrix {
  const shrink = ({ sizes, owners }: BlockAxis) => ({ sizes: sizes.map(() => 1), owners });
  const layout = layoutOf(shrink(A.layout.rows), shrink(A.layout.columns), A.layout.grid);
  const form = formOf(layout, { symmetry: A.symmetry === "general" ? "general" : "symmetric" });
  const offsets = new Int32Array(A.blockCount + 1);
  for (let b = 0; b < offsets.length; b++) offsets[b] = b;
  return new BlockMatrix(form, { ...A.storage, offsets, values: blockNorms(A.storage) });
}

/** The sums of the magnitudes in each row and in each column of a plain matrix. */
export function absoluteSums(A: BlockMatrix): { rows: Float64Array; columns: Float64Array } {
  const { rowStarts, blockColumns, offsets, values } = A.storage,
    { rows, columns, grid } = A.layout;
  const general = A.symmetry === "general", width = scalarWidth(A.scalar);
  const rowSums = new Float64Array(A.rows);
  const columnSums = general ? new Float64Array(A.columns) : rowSums;
  forRows(rows.sizes.length, (i) => {
    const top = rows.offsets[i], bottom = rows.offsets[i + 1];
    for (let b = rowStarts[i], at = offsets[b]; b < rowStarts[i + 1]; b++) {
      const j = blockColumns[b];
      for (let c = columns.offsets[j]; c < columns.offsets[j + 1]; c++) {
        let sum = 0;
        for (let r = top; r < bottom; r++, at += width) {
          const size = width === 1 ? Math.abs(values[at]) : euclideanNorm(values, at, at + 2);
          rowSums[r] += size;
          sum += size;
        }
        if (general || i !== j) columnSums[c] += sum;
      }
    }
  });
  grid.communicator.allReduce(rowSums, "sum");
  if (general) grid.communicator.allReduce(columnSums, "sum");
  return { rows: rowSums, columns: columnSums };
}

/** The largest singular value of a plain matrix, and that raised by the residual of Lanczos. */
export function spectralNorm(A: BlockMatrix): { estimate: number; ceiling: number } {
  const unit = frobeniusNorm(A);
  if (!(unit > 0 && unit < Infinity)) return { estimate: unit, ceiling: unit };
  const { sign, conjugate } = MIRRORS[A.symmetry];
  // With a symmetry, A† is ±A or ±conj(A).
  const flip = sign !== 0 && !conjugate && A.scalar === "complex" ? -1 : 1;
  const rescale = (x: Float64Array, factor: number): Float64Array => {
    for (let k = 0; k < x.length; k++) x[k] *= k % 2 === 0 ? factor : flip * factor;
    return x;
  };
  const gram = (x: Float64Array): Float64Array => {
    const y = rescale(applyMatrix(A, x, false), 1 / unit);
    return rescale(applyMatrix(A, y, sign === 0), (sign || 1) / unit);
  };
  const length = A.columns * scalarWidth(A.scalar);
  const [, top] = lanczos(gram, length, (_, top) => top.residual <= 3e-3 * top.value, 300);
  return {
    estimate: unit * Math.sqrt(top.value),
    ceiling: unit * Math.sqrt(top.value + top.residual),
  };
}

function frobeniusNorm(A: BlockMatrix): number {
  const { values } = A.storage;
  let mine = euclideanNorm(values);
  if (A.symmetry !== "general" && mine > 0) {
    // Blocks off the diagonal count twice.
    let diagonalShare = 0;
    forDiagonalBlocks(A.storage, (i, at) => {
      const end = at + scalarWidth(A.scalar) * A.layout.rows.sizes[i] ** 2;
      diagonalShare += (euclideanNorm(values, at, end) / mine) ** 2;
    });
    mine *= Math.sqrt(2 - diagonalShare);
  }
  return euclideanNorm(Float64Array.from(shares(A, mine)));
}

function largestMagnitude(A: BlockMatrix): number {
  const { values } = A.storage, width = scalarWidth(A.scalar);
  let most = 0;
  for (let at = 0; at < values.length; at += width) {
    most = Math.max(most, width === 1 ? Math.abs(values[at]) : euclideanNorm(values, at, at + 2));
  }
  return Math.max(...shares(A, most));
}

/** One number from each rank. Unlike a reduction by MPI, this never loses a NaN. */
function shares(A: BlockMatrix, mine: number): number[] {
  return A.layout.grid.communicator.allGather(Float64Array.of(mine)).map(([share]) => share);
}
