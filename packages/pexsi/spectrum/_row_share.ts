import type { Communicator } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { type CsrMatrix, multiplyCsrVector } from "@fermikit/sparse-dbcsr-csr/csr";
import { isDistributed } from "../checks/system.ts";
import type { PexsiMatrix } from "../types.ts";

/** A matrix of which each rank works on some rows. Vectors are whole on all ranks. */
export class RowShare {
  readonly #communicator: Communicator;
  readonly #local: CsrMatrix;
  readonly #first: number;

  constructor(matrix: PexsiMatrix, communicator: Communicator) {
    const { rank, size } = communicator;
    this.#communicator = communicator;
    if (isDistributed(matrix)) {
      [this.#local, this.#first] = [matrix.local, matrix.rowOffsets[rank]];
      return;
    }
    const [first, end] = [rank, rank + 1].map((r) => Math.floor(r * matrix.rows / size));
    const [from, to] = [matrix.rowStarts[first], matrix.rowStarts[end]];
    const width = scalarWidth(matrix.scalar);
    this.#first = first;
    this.#local = {
      ...matrix,
      rows: end - first,
      rowStarts: matrix.rowStarts.slice(first, end + 1).map((k) => k - from),
      columnIndices: matrix.columnIndices.subarray(from, to),
      values: matrix.values.subarray(width * from, width * to),
    };
  }

  /** The whole vector of which each rank fills in its own rows. */
  #assemble(width: number, fill: (mine: Float64Array) => void): Float64Array {
    const { rows, columns } = this.#local;
    const whole = new Float64Array(width * columns);
    fill(whole.subarray(width * this.#first, width * (this.#first + rows)));
    this.#communicator.allReduce(whole, "sum");
    return whole;
  }

  /** A x, for a real x or an interleaved complex one. */
  times(x: Float64Array): Float64Array {
    const local = this.#local;
    const width = scalarWidth(local.scalar);
    if (x.length === width * local.columns) {
      return this.#assemble(width, (mine) => multiplyCsrVector(local, x, mine));
    }
    const parts = [0, 1].map((part) => this.times(x.filter((_, i) => i % 2 === part)));
    return x.map((_, i) => parts[i % 2][i >> 1]);
  }

  /** The real parts of the diagonal. */
  diagonal(): Float64Array {
    const { rows, rowStarts, columnIndices, values, scalar } = this.#local;
    return this.#assemble(1, (mine) => {
      for (let i = 0; i < rows; i++) {
        const k = columnIndices.subarray(rowStarts[i], rowStarts[i + 1]).indexOf(this.#first + i);
        if (k >= 0) mine[i] = values[scalarWidth(scalar) * (rowStarts[i] + k)];
      }
    });
  }

  /** The Gershgorin radii of D A D, for a diagonal D. */
  radii(D: Float64Array): Float64Array {
    return this.#assemble(1, (mine) => offDiagonalSums(this.#local, this.#first, D, mine));
  }
}

function offDiagonalSums(A: CsrMatrix, first: number, D: Float64Array, sums: Float64Array): void {
  const { rows, rowStarts, columnIndices, values } = A;
  const isReal = A.scalar === "real";
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const j = columnIndices[k];
      if (j === first + i) continue;
      sum += D[j] * (isReal ? Math.abs(values[k]) : Math.hypot(values[2 * k], values[2 * k + 1]));
    }
    sums[i] = sum * D[first + i];
  }
}
