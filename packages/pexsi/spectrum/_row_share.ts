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

  /** Overwrites a whole vector, of which each rank fills in its own rows. */
  #assemble(whole: Float64Array, fill: (mine: Float64Array) => void): Float64Array {
    const { rows, columns } = this.#local;
    const width = whole.length / columns;
    fill(whole.fill(0).subarray(width * this.#first, width * (this.#first + rows)));
    this.#communicator.allReduce(whole, "sum");
    return whole;
  }

  /** y = A x, for real vectors or interleaved complex ones. */
  multiply(x: Float64Array, y: Float64Array): void {
    const local = this.#local;
    if (x.length === scalarWidth(local.scalar) * local.columns) {
      this.#assemble(y, (mine) => multiplyCsrVector(local, x, mine));
      return;
    }
    const product = new Float64Array(local.columns);
    for (const part of [0, 1]) {
      this.multiply(product.map((_, i) => x[2 * i + part]), product);
      product.forEach((value, i) => y[2 * i + part] = value);
    }
  }

  /** The real parts of the diagonal. */
  diagonal(): Float64Array {
    const { rows, rowStarts, columnIndices, values, scalar } = this.#local;
    return this.#assemble(new Float64Array(this.#local.columns), (mine) => {
      for (let i = 0; i < rows; i++) {
        let k = rowStarts[i];
        while (k < rowStarts[i + 1] && columnIndices[k] !== this.#first + i) k++;
        if (k < rowStarts[i + 1]) mine[i] = values[scalarWidth(scalar) * k];
      }
    });
  }

  /** The Gershgorin radii of D A D, for a diagonal D. */
  radii(D: Float64Array): Float64Array {
    return this.#assemble(
      new Float64Array(this.#local.columns),
      (mine) => offDiagonalSums(this.#local, this.#first, D, mine),
    );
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
