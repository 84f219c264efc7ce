import { copy, type DenseMatrix, rankUpdate, scaleColumns } from "@fermikit/dense-fm";
import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix, CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { forOwnEntries } from "./_eigenstates.ts";

/** Terms this far below the largest are lost in its rounding. */
const NEGLIGIBLE = 1e-18;
/** Columns scaled at a time, so that no second copy of the vectors is needed. */
const PANEL = 512;

/**
 * Returns a function that gives Σ w c c† over the columns c, on a symmetric pattern. Only the
 * grid's rank 0 gets the matrix.
 */
export function spectralSums(
  vectors: DenseMatrix,
  pattern: CsrPattern,
): (weights: Float64Array) => CsrMatrix | undefined {
  const { rows: size, scalar, grid: { communicator } } = vectors, width = scalarWidth(scalar);
  const sum = vectors.like(), panel = vectors.like({ columns: Math.min(PANEL, size) });
  let count = 0;
  forOwnEntries(sum, pattern, () => count++);
  const entries = largeArray(Int32Array, count), places = largeArray(Float64Array, count);
  count = 0;
  forOwnEntries(sum, pattern, (entry, place) => {
    entries[count] = entry;
    places[count++] = place;
  });
  const entriesByRank = communicator.gather(entries, 0);

  return (weights) => {
    sum.fill(0);
    for (const { column, columns, sign } of runsOfOneSign(weights)) {
      const scaled = panel.view({ columns });
      copy(vectors.view({ column, columns }), scaled);
      scaleColumns(scaled, weights.slice(column, column + columns).map((w) => Math.sqrt(sign * w)));
      rankUpdate(sum, scaled, { alpha: sign });
    }
    const own = largeArray(Float64Array, width * places.length), { data } = sum.local;
    for (let k = 0; k < own.length; k++) {
      own[k] = data[places[k >> (width - 1)] + (k & (width - 1))];
    }
    const parts = communicator.gather(own, 0);
    if (communicator.rank !== 0) return undefined;
    const values = largeArray(Float64Array, width * pattern.columnIndices.length);
    parts.forEach((part, rank) => {
      const to = entriesByRank[rank];
      for (let k = 0; k < part.length; k++) {
        values[width * to[k >> (width - 1)] + (k & (width - 1))] = part[k];
      }
    });
    return mirrorLowerTriangle({ ...pattern, scalar, values });
  };
}

/** A rank update takes one sign, so the weights are cut where theirs changes. */
function* runsOfOneSign(
  weights: Float64Array,
): Generator<{ column: number; columns: number; sign: number }> {
  const least = NEGLIGIBLE * weights.reduce((largest, w) => Math.max(largest, Math.abs(w)), 0);
  const signs = weights.map((w) => Math.abs(w) > least ? Math.sign(w) : 0);
  for (let column = 0, end = 0; column < signs.length; column = end) {
    const sign = signs[column];
    while (end < column + PANEL && signs[end] === sign) end++;
    if (sign !== 0) yield { column, columns: end - column, sign };
  }
}

/** Fills the upper triangle with conjugates, in place. The pattern is symmetric with a full diagonal. */
function mirrorLowerTriangle(matrix: CsrMatrix): CsrMatrix {
  const { rows, rowStarts, columnIndices, values } = matrix, width = scalarWidth(matrix.scalar);
  const next = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    let k = rowStarts[i];
    for (; columnIndices[k] < i; k++) {
      const mirror = next[columnIndices[k]]++;
      values[width * mirror] = values[width * k];
      if (width === 2) values[2 * mirror + 1] = -values[2 * k + 1];
    }
    if (width === 2) values[2 * k + 1] = 0;
    next[i] = k + 1;
  }
  return matrix;
}
