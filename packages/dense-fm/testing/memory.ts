// The memory that a rank takes for an operation, beside the size of its operands and result.

import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { loadKernels } from "@fermikit/kernels";
import { releaseScratch } from "../exchange/_scratch.ts";
import * as fm from "../mod.ts";

type Matrices = fm.DenseMatrix[];

/** The number of operands, the number of new results, and the call. */
export const OPERATIONS: Record<string, [number, number, (operands: Matrices) => unknown]> = {
  transpose: [1, 1, ([A]) => fm.transpose(A)],
  multiply: [2, 1, ([A, B]) => fm.multiply(A, B, { left: "transpose", right: "transpose" })],
  multiplySymmetric: [2, 1, ([A, B]) => fm.multiplySymmetric(A, B)],
  rankUpdate: [2, 0, ([C, A]) => fm.rankUpdate(C, A)],
  solveTriangular: [2, 0, ([T, B]) => fm.solveTriangular(T, B)],
  cholesky: [1, 0, ([A]) => fm.choleskyInPlace(A)],
  lu: [1, 0, ([A]) => fm.luInPlace(A)],
  inverse: [1, 1, ([A]) => fm.inverse(A)],
  gramSchmidt: [1, 0, ([A]) => fm.gramSchmidtInPlace(A)],
  diagonalize: [1, 1, ([H]) => fm.diagonalizeInPlace(H)],
  generalized: [2, 1, ([H, overlap]) => fm.diagonalizeInPlace(H, { overlap })],
};

export interface Measurement {
  readonly operation: string;
  readonly size: number;
}

/** Makes the operands, which are positive definite, and runs the operation. */
export function runOperation(grid: ProcessGrid, { operation, size }: Measurement): void {
  const [operands, , run] = OPERATIONS[operation];
  run(Array.from({ length: operands }, (_, seed) => {
    const A = new fm.DenseMatrix(size, size, { grid }).fillRandom(seed);
    fm.addToDiagonal(A, 4 * Math.sqrt(size));
    return A;
  }));
}

/**
 * The numbers that this rank allocated, over those of all operands and results. Every array that is
 * longer than a few vectors counts, as if none were ever freed. Messages in transit do not.
 */
export function allocatedShare(
  communicator: Communicator,
  { operation, size }: Measurement,
): number {
  const [operands, results] = OPERATIONS[operation], grid = new ProcessGrid(communicator);
  const Original = Float64Array;
  let numbers = 0;
  loadKernels();
  releaseScratch();
  globalThis.Float64Array = new Proxy(Original, {
    construct(_, args: [number]) {
      if (typeof args[0] === "number" && args[0] > 3 * size) numbers += args[0];
      return new Original(...args);
    },
  });
  try {
    runOperation(grid, { operation, size });
  } finally {
    globalThis.Float64Array = Original;
  }
  return numbers / ((operands + results) * size * size);
}
