// Cuppen's divide and conquer for a real tridiagonal matrix, with the vectors spread over the grid.

import type { RunControls } from "@fermikit/blacs-grid";
import { zeros } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { diagonalBlock } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { implicitQl } from "./_implicit_ql.ts";
import { merge } from "./_merge.ts";
import type { Tridiagonal } from "./_tridiagonalize.ts";

const LEAF_SIZE = 20;

/**
 * The diagonal becomes the rising eigenvalues. Their vectors go into `Z`, if it is given, which is
 * real and zero at first; `width` is the size of a panel.
 */
export function solveTridiagonal(
  { diagonal: d, offDiagonal: e }: Tridiagonal,
  vectors: { readonly Z: DenseMatrix; readonly width: number } | undefined,
  controls: RunControls,
): void {
  const largest = d.reduce((most, entry, k) => Math.max(most, Math.abs(entry), Math.abs(e[k])), 0);
  const unit = largest === 0 ? 1 : 2 ** Math.floor(Math.log2(largest));
  for (const entries of [d, e]) entries.forEach((entry, k) => entries[k] = entry / unit);

  const solve = (Z: DenseMatrix, width: number, start: number, end: number): void => {
    const Q = diagonalBlock(Z, start, end), values = d.subarray(start, end);
    if (Q.rows <= LEAF_SIZE) return solveLeaf(Q, values, e.slice(start, end));
    // T = diag(T₁, T₂) + |β| u uᵀ, where u is 1 at the last index of T₁ and ±1 at the first of T₂
    const middle = (start + end) >> 1, coupling = e[middle - 1];
    d[middle - 1] -= Math.abs(coupling);
    d[middle] -= Math.abs(coupling);
    solve(Z, width, start, middle);
    solve(Z, width, middle, end);
    merge(Q, values, middle - start, coupling, width);
    checkpoint(controls, "tridiagonal eigenvectors", end, d.length);
  };
  if (vectors) solve(vectors.Z, vectors.width, 0, d.length);
  else {
    implicitQl(d, e);
    d.sort();
  }
  d.forEach((value, k) => d[k] = value * unit);
}

/** Every rank solves a leaf, with the same roundings, and keeps its own entries. */
function solveLeaf(Q: DenseMatrix, d: Float64Array, e: Float64Array): void {
  const size = d.length, vectors = zeros(size, size), values = d.slice();
  for (let k = 0; k < size; k++) vectors.data[k + k * size] = 1;
  implicitQl(values, e, vectors);
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  order.forEach((source, k) => d[k] = values[source]);
  Q.fillWith((row, column) => vectors.data[row + order[column] * size]);
}
