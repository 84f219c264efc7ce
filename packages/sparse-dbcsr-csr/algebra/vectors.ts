// Matrices and vectors. Every rank has the whole vector, in the matrix's scalar.

import { scalarWidth } from "@fermikit/kernels";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { type Mirror, MIRRORS } from "../matrix/form.ts";
import { checkSameBlocks } from "../matrix/layout.ts";
import { forDiagonalBlocks, forRows } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";

/** The diagonal of a matrix whose block rows and columns have the same sizes, on all ranks. */
export function diagonal(A: BlockMatrix): Float64Array {
  const { rows, columns, grid } = A.layout, { storage } = plain(A), width = scalarWidth(A.scalar);
  checkSameBlocks("take the diagonal", rows, columns);
  const entries = new Float64Array(width * A.rows);
  forDiagonalBlocks(storage, (i, offset) => {
    for (let r = 0, m = rows.sizes[i]; r < m; r++) {
      for (let part = 0; part < width; part++) {
        entries[width * (rows.offsets[i] + r) + part] =
          storage.values[offset + width * r * (m + 1) + part];
      }
    }
  });
  grid.communicator.allReduce(entries, "sum");
  return entries;
}

/** A x. Every rank gives the whole of x, in A's scalar, and gets the whole result. */
export function multiplyVector(A: BlockMatrix, x: Float64Array): Float64Array {
  checkVector("multiply a vector", A, x, A.columns);
  return applyMatrix(plain(A), x, false);
}

/** A x or A† x for a plain matrix; where A has a symmetry, only the former. */
export function applyMatrix(A: BlockMatrix, x: Float64Array, adjoint: boolean): Float64Array {
  const y = new Float64Array(scalarWidth(A.scalar) * (adjoint ? A.columns : A.rows));
  const { rowStarts, blockColumns, offsets } = A.storage;
  const general = A.symmetry === "general", mirror = MIRRORS[general ? "hermitian" : A.symmetry];
  const apply = A.scalar === "real" ? applyReal : applyComplex;
  forRows(rowStarts.length - 1, (i) => {
    for (let b = rowStarts[i]; b < rowStarts[i + 1]; b++) {
      const j = blockColumns[b], mirrored = general ? adjoint : i !== j;
      apply(A, i, j, offsets[b], x, y, !adjoint, mirrored ? mirror : undefined);
    }
  });
  A.layout.grid.communicator.allReduce(y, "sum");
  return y;
}

/** Adds the product of one block, of its mirror image, or of both in one pass. */
type ApplyBlock = (
  A: BlockMatrix,
  i: number,
  j: number,
  at: number,
  x: Float64Array,
  y: Float64Array,
  direct: boolean,
  mirror?: Mirror,
) => void;

const applyReal: ApplyBlock = ({ layout, storage: { values } }, i, j, at, x, y, direct, mirror) => {
  const top = layout.rows.offsets[i], m = layout.rows.sizes[i], end = layout.columns.offsets[j + 1];
  let c = layout.columns.offsets[j];
  // The hot case, Lanczos on a symmetric matrix, takes four columns at a time.
  for (; direct && mirror && c + 3 < end; c += 4, at += 4 * m) {
    const x0 = x[c], x1 = x[c + 1], x2 = x[c + 2], x3 = x[c + 3];
    const column0 = at - top | 0,
      column1 = column0 + m | 0,
      column2 = column1 + m | 0,
      column3 = column2 + m | 0;
    let s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (let r = top, bottom = top + m | 0; r < bottom; r++) {
      const a0 = values[column0 + r | 0], a1 = values[column1 + r | 0];
      const a2 = values[column2 + r | 0], a3 = values[column3 + r | 0], factor = x[r];
      y[r] += a0 * x0 + a1 * x1 + (a2 * x2 + a3 * x3);
      s0 += a0 * factor, s1 += a1 * factor, s2 += a2 * factor, s3 += a3 * factor;
    }
    const { sign } = mirror;
    y[c] += sign * s0, y[c + 1] += sign * s1, y[c + 2] += sign * s2, y[c + 3] += sign * s3;
  }
  for (; c < end; c++) {
    const factor = direct ? x[c] : 0;
    let sum = 0;
    for (let r = top; r < top + m; r++) {
      const a = values[at++];
      if (direct) y[r] += a * factor;
      if (mirror) sum += a * x[r];
    }
    if (mirror) y[c] += mirror.sign * sum;
  }
};

const applyComplex: ApplyBlock = ({ layout, storage }, i, j, at, x, y, direct, mirror) => {
  const top = 2 * layout.rows.offsets[i], bottom = 2 * layout.rows.offsets[i + 1];
  const { values } = storage, sign = mirror?.conjugate ? -1 : 1;
  for (let c = 2 * layout.columns.offsets[j]; c < 2 * layout.columns.offsets[j + 1]; c += 2) {
    const u = direct ? x[c] : 0, v = direct ? x[c + 1] : 0;
    let re = 0, im = 0;
    for (let r = top; r < bottom; r += 2) {
      const a = values[at++], b = values[at++];
      if (direct) y[r] += a * u - b * v, y[r + 1] += a * v + b * u;
      if (mirror) re += a * x[r] - sign * b * x[r + 1], im += a * x[r + 1] + sign * b * x[r];
    }
    if (mirror) y[c] += mirror.sign * re, y[c + 1] += mirror.sign * im;
  }
};

function checkVector(action: string, A: BlockMatrix, x: ArrayLike<number>, entries: number): void {
  const length = entries * scalarWidth(A.scalar);
  if (x.length !== length) {
    throw new RangeError(
      `Cannot ${action}: the vector has ${x.length} numbers, give ${length} for this ` +
        `${A.scalar} ${A.rows} × ${A.columns} matrix`,
    );
  }
}
