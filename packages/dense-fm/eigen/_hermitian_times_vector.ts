import { type Kernels, scalarWidth, subview, type View, zeros } from "@fermikit/kernels";
import { trianglePieces } from "../matrix/_triangle.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { IndexMap } from "../matrix/index_map.ts";

/** A strip is read twice, and should still be in the cache the second time. */
const NUMBERS_IN_STRIP = 32_768;

/** A piece of the triangle with the parts of the four local vectors that it meets. */
interface Tile {
  readonly onDiagonal: boolean;
  readonly A: View;
  readonly xRows: View;
  readonly xColumns: View;
  readonly yRows: View;
  readonly yColumns: View;
}

/** Products of many vectors with one Hermitian matrix, which is given by its lower triangle. */
export interface TimesVector {
  /** Turns to another matrix. */
  use(A: DenseMatrix): void;
  /** Adds this rank's terms of A x to y. Both are whole vectors. */
  addTo(y: View, x: View): void;
}

/** The products on any grid, by the kernels. */
export class HermitianTimesVector implements TimesVector {
  readonly #kernels: Kernels;
  readonly #width: number;
  /** Columns 0 and 1 hold x and y at this rank's rows; at its columns. */
  readonly #atRows: View;
  readonly #atColumns: View;
  #rows: Int32Array = new Int32Array(0);
  #columns: Int32Array = new Int32Array(0);
  #tiles: Tile[] = [];

  /** Room for `largest` and the parts of it that follow. */
  constructor(largest: DenseMatrix) {
    const vectors = (map: IndexMap) => zeros(map.localSize, 2, largest.scalar);
    this.#kernels = largest.kernels;
    this.#width = scalarWidth(largest.scalar);
    this.#atRows = vectors(largest.rowMap);
    this.#atColumns = vectors(largest.columnMap);
  }

  use(A: DenseMatrix): void {
    const { local } = A;
    this.#rows = A.rowMap.indices;
    this.#columns = A.columnMap.indices;
    this.#tiles = trianglePieces(A, "lower").flatMap(
      ({ row, column, rows, columns, onDiagonal }) => {
        const fitting = 8 * Math.ceil(NUMBERS_IN_STRIP / (8 * this.#width * rows));
        const strip = onDiagonal ? columns : fitting;
        return Array.from({ length: Math.ceil(columns / strip) }, (_, index) => {
          const first = column + index * strip, count = Math.min(strip, column + columns - first);
          return {
            onDiagonal,
            A: subview(local, row, first, rows, count),
            xRows: subview(this.#atRows, row, 0, rows, 1),
            yRows: subview(this.#atRows, row, 1, rows, 1),
            xColumns: subview(this.#atColumns, first, 0, count, 1),
            yColumns: subview(this.#atColumns, first, 1, count, 1),
          };
        });
      },
    );
  }

  addTo(y: View, x: View): void {
    const kernels = this.#kernels;
    this.#pick(x, this.#rows, this.#atRows);
    this.#pick(x, this.#columns, this.#atColumns);
    for (const { onDiagonal, A, xRows, xColumns, yRows, yColumns } of this.#tiles) {
      if (onDiagonal) kernels.hemv("lower", 1, A, xRows, 1, yRows);
      else {
        kernels.gemv("adjoint", 1, A, xRows, 1, yColumns);
        kernels.gemv("none", 1, A, xColumns, 1, yRows);
      }
    }
    this.#drop(y, this.#rows, this.#atRows);
    this.#drop(y, this.#columns, this.#atColumns);
    // The next product starts with the tiles that are still in the cache.
    this.#tiles.reverse();
  }

  #pick({ data: x, offset }: View, indices: Int32Array, { data, stride }: View): void {
    const width = this.#width;
    for (let part = 0; part < width; part++) {
      for (let k = 0; k < indices.length; k++) {
        data[width * k + part] = x[width * (offset + indices[k]) + part];
      }
    }
    data.fill(0, width * stride, width * (stride + indices.length));
  }

  #drop({ data: y, offset }: View, indices: Int32Array, { data, stride }: View): void {
    const width = this.#width;
    for (let part = 0; part < width; part++) {
      for (let k = 0; k < indices.length; k++) {
        y[width * (offset + indices[k]) + part] += data[width * (stride + k) + part];
      }
    }
  }
}
