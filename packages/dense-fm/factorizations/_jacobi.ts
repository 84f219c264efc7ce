// One-sided block Jacobi (Hestenes): rotates the columns of W until they are orthogonal.

import type { RunControls } from "@fermikit/blacs-grid";
import { entryOf, setEntry, subview, type View, zeros } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { rotateLocalColumns, rotateVectors } from "../_rotate.ts";
import { redistribute } from "../elementwise/_redistribute.ts";
import { ConvergenceError } from "../errors.ts";
import { evenSteps, panelWidth, type Step } from "../exchange/_panels.ts";
import { scratch } from "../exchange/_scratch.ts";
import { lines } from "../matrix/_parts.ts";
import { DenseMatrix } from "../matrix/dense_matrix.ts";

const MOST_SWEEPS = 60;

/** W ← W J and V ← V J with a unitary J. W has a Frobenius norm of about 1. */
export function orthogonalizeColumns(W: DenseMatrix, V: DenseMatrix, controls: RunControls): void {
  const { grid, kernels, scalar } = W, width = Math.min(16, panelWidth(W) / 2);
  // Each column of the grid works on one pair of blocks at a time.
  const benches = [W, V].map(({ rows, rowMap }) => {
    const blockSize = { rows: rowMap.blockSize, columns: 2 * width };
    return new DenseMatrix(rows, 2 * width * grid.columns, {
      grid,
      scalar,
      backend: kernels.name,
      blockSize,
    });
  });
  const limits = {
    cosine: Math.sqrt(W.rows) * 2 * Number.EPSILON,
    square: Number.EPSILON ** 2 / W.columns,
  };
  const batches = pairings(evenSteps(W.columns, width), grid.columns);
  for (let sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
    let settled = true;
    for (const blocks of batches) {
      const forBlocks = (which: number, move: (home: DenseMatrix, bench: DenseMatrix) => void) =>
        blocks.forEach(({ start, end }, place) => {
          const bench = lines(
            benches[which],
            "columns",
            place * width,
            place * width + end - start,
          );
          move(lines([W, V][which], "columns", start, end), bench);
        });
      benches[0].fill(0);
      forBlocks(0, redistribute);
      const G = zeros(2 * width, 2 * width, scalar), X = benches[0].local;
      kernels.gemm("adjoint", "none", 1, X, X, 0, G);
      grid.columnCommunicator.allReduce(G.data, "sum");
      const J = DenseMatrix.identity(2 * width, { scalar, backend: kernels.name }).local;
      const rotated = rotateGram(G, J, limits);
      if (grid.communicator.allReduceNumber(Number(rotated), "max") === 0) continue;
      settled = false;
      forBlocks(1, redistribute);
      benches.forEach(({ local }, which) => {
        const old = scratch("block", local.rows, local.columns, scalar);
        kernels.copy("none", local, old);
        kernels.gemm("none", "none", 1, old, J, 0, local);
        forBlocks(which, (home, bench) => redistribute(bench, home));
      });
    }
    checkpoint(controls, "singular values", sweep, settled ? sweep : Math.max(sweep + 1, 10));
    if (settled) return;
  }
  throw new ConvergenceError("Jacobi iteration");
}

/** Every pair of blocks once, as a round-robin tournament, in batches of disjoint pairs. */
function pairings(blocks: Step[], pairsAtOnce: number): Step[][] {
  if (blocks.length % 2 === 1) blocks.push({ start: 0, end: 0 });
  const moving = blocks.length - 1;
  return Array.from({ length: moving }, (_, round) => {
    const seats = [blocks[moving], blocks[round]];
    for (let k = 1; 2 * k < moving; k++) {
      seats.push(blocks[(round + k) % moving], blocks[(round + moving - k) % moving]);
    }
    return evenSteps(seats.length, 2 * pairsAtOnce).map(({ start, end }) =>
      seats.slice(start, end)
    );
  }).flat();
}

/** One sweep of rotations over the Gram matrix, gathered in J. Returns whether there were any. */
function rotateGram(G: View, J: View, limits: { cosine: number; square: number }): boolean {
  let rotated = false;
  for (let q = 1; q < G.rows; q++) {
    for (let p = 0; p < q; p++) {
      const a = entryOf(G, p, p).re, b = entryOf(G, q, q).re, { re, im } = entryOf(G, p, q);
      const coupling = Math.sqrt(re * re + im * im);
      if (Math.min(a, b) <= limits.square || coupling <= limits.cosine * Math.sqrt(a * b)) continue;
      const ratio = (a - b) / (2 * coupling);
      const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
      const c = 1 / Math.sqrt(1 + tangent * tangent), s = c * tangent / coupling;
      for (const M of [G, J]) rotateLocalColumns(M, p, q, c, { re: s * re, im: -s * im });
      rotateVectors(subview(G, p, 0, 1, G.rows), subview(G, q, 0, 1, G.rows), c, {
        re: s * re,
        im: s * im,
      });
      setEntry(G, p, q, 0);
      setEntry(G, q, p, 0);
      rotated = true;
    }
  }
  return rotated;
}
