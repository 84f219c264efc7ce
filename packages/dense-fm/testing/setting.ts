import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import type { BackendChoice, Coefficient, Scalar } from "@fermikit/kernels";
import { DenseMatrix, type MatrixOptions } from "../mod.ts";
import { Reference } from "./reference.ts";

export const OPERATIONS = ["none", "transpose", "adjoint"] as const;
export const TRIANGLES = ["lower", "upper"] as const;
export const SIDES = ["left", "right"] as const;

/** The last block size leaves most ranks with nothing. */
const BLOCK_SIZES = [3, { rows: 4, columns: 7 }, 5, { rows: 2, columns: 1 }, 12, 3, 64];

/** A grid, scalar and back end, and a supply of matrices that differ in layout and entries. */
export class Setting {
  readonly grid: ProcessGrid;
  /** Two factors that are neither 0 nor 1, and complex if the scalar is. */
  readonly alpha: Coefficient;
  readonly beta: Coefficient;
  #count: number;

  constructor(
    communicator: Communicator,
    gridRows: number,
    readonly scalar: Scalar,
    readonly backend: BackendChoice,
    seed = 0,
  ) {
    this.grid = new ProcessGrid(communicator, { rows: gridRows });
    this.alpha = scalar === "real" ? 0.75 : { re: 0.75, im: -0.5 };
    this.beta = scalar === "real" ? -1.5 : { re: -1.5, im: 0.25 };
    this.#count = seed;
  }

  /** The next layout. */
  options(): MatrixOptions {
    const { grid, scalar, backend } = this, count = this.#count++;
    const firstRank = { row: count % grid.rows, column: (count >> 1) % grid.columns };
    return { grid, scalar, backend, firstRank, blockSize: BLOCK_SIZES[count % BLOCK_SIZES.length] };
  }

  /** Random entries. Two times in three it is a view inside a larger matrix. */
  random(rows: number, columns = rows, options?: MatrixOptions): DenseMatrix {
    const row = this.#count % 3, column = 2 * row;
    const whole = new DenseMatrix(rows + 2 * row, columns + 2 * column, {
      ...this.options(),
      ...options,
    });
    return whole.fillRandom(this.#count).view({ row, column, rows, columns });
  }

  holding(values: Reference, options?: MatrixOptions): DenseMatrix {
    return this.random(values.rows, values.columns, options).fillWith((i, j) => {
      return this.scalar === "real" ? values.at(i, j).re : values.at(i, j);
    });
  }

  hermitian(size: number): Reference {
    const A = Reference.of(this.random(size));
    return A.plus(A.op("adjoint"));
  }

  positiveDefinite(size: number): Reference {
    const A = Reference.of(this.random(size));
    return A.times(A.op("adjoint")).scaled(1 / size).plus(Reference.identity(size));
  }

  /** A product of reflectors. */
  unitary(size: number): Reference {
    const reflector = () => {
      const v = Reference.of(this.random(size, 1)), square = v.op("adjoint").times(v).at(0, 0).re;
      return Reference.identity(size).plus(v.times(v.op("adjoint")).scaled(-2 / square));
    };
    return reflector().times(reflector());
  }
}

/** NaN everywhere, for the entries that an operation must not read. */
export function poison({ rows, columns }: Reference): Reference {
  return new Reference(rows, columns, () => NaN);
}
