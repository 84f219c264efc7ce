import type { ProcessGrid } from "@fermikit/blacs-grid";
import {
  type Coefficient,
  type Complex,
  type Kernels,
  loadKernels,
  type Precision,
  type Scalar,
  scalarWidth,
  type View,
  zeros,
} from "@fermikit/kernels";
import { replicate } from "../exchange/_collect.ts";
import * as entries from "./_entries.ts";
import { allocate, place, type PlacedOptions, PLACEMENT, serialGrid } from "./_layout.ts";
import type { Placement } from "./_layout.ts";
import { overlap } from "./_parts.ts";
import { asDouble } from "./_precision.ts";
import type { IndexMap } from "./index_map.ts";
import type { ColumnMajor, MatrixOptions, Region, Variation } from "./options.ts";
import { sliceMap } from "./_windows.ts";

/**
 * A real or complex matrix whose blocks are dealt cyclically to the ranks of a grid.
 *
 * All ranks of the grid make the same calls in the same order, and get the same numbers back.
 *
 * @example A view shares its matrix's storage
 * ```ts
 * import { DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const A = DenseMatrix.from([[1, 2], [3, 4]]);
 * A.view({ column: 1 }).fill(0);
 * assertEquals([...A.toColumnMajor()], [1, 3, 0, 0]);
 * ```
 */
export class DenseMatrix {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Whether entries are real or complex. */
  readonly scalar: Scalar;
  /** How entries are stored. */
  readonly precision: Precision;
  /** The ranks that share the matrix. */
  readonly grid: ProcessGrid;
  /** The back end that computes on it. */
  readonly kernels: Kernels;
  /** Its label, or the empty string. */
  readonly name: string;
  /** Which rank holds which row. */
  readonly rowMap: IndexMap;
  /** Which rank holds which column. */
  readonly columnMap: IndexMap;
  /** This rank's storage. Local entry (i, j) is entry `offset + i + j * stride` of it. */
  readonly data: Float64Array | Float32Array;
  /** The entries of `data` before the first local one. A complex entry counts as one. */
  readonly offset: number;
  /** The entries of `data` from one local column to the next. */
  readonly stride: number;

  /** A matrix of zeros. It throws a `RangeError` when a rank would hold 2³¹ numbers or more. */
  constructor(rows: number, columns: number, options: MatrixOptions = {}) {
    this.rows = rows;
    this.columns = columns;
    this.scalar = options.scalar ?? "real";
    this.precision = options.precision ?? "double";
    this.grid = options.grid ?? serialGrid();
    this.kernels = loadKernels(options.backend);
    this.name = options.name ?? "";
    const placement = (options as PlacedOptions)[PLACEMENT] ??
      place(rows, columns, this.grid, options);
    this.rowMap = placement.rowMap;
    this.columnMap = placement.columnMap;
    const storage = placement.storage ?? allocate(placement, this.scalar, this.precision);
    this.data = storage.data;
    this.offset = storage.offset;
    this.stride = storage.stride;
  }

  /** The matrix of these rows, which all ranks have. It is complex if any entry is. */
  static from(values: readonly (readonly Coefficient[])[], options?: MatrixOptions): DenseMatrix {
    const columns = values[0]?.length ?? 0;
    const ragged = values.findIndex((row) => row.length !== columns);
    if (ragged >= 0) {
      throw new RangeError(
        `Cannot create a matrix: row ${ragged} has ${values[ragged].length} entries, ` +
          `give every row ${columns}`,
      );
    }
    const real = values.every((row) => row.every((value) => typeof value === "number"));
    const scalar = options?.scalar ?? (real ? "real" : "complex");
    const A = new this(values.length, columns, { ...options, scalar });
    for (const row of values) for (const value of row) entries.coefficientFor(A, value);
    return A.fillWith((row, column) => values[row][column]);
  }

  /** A copy of a matrix that all ranks have, of which each keeps its share. */
  static fromColumnMajor(values: ColumnMajor, options?: MatrixOptions): DenseMatrix {
    const { rows, columns, scalar = "real", data } = values;
    const width = scalarWidth(scalar);
    if (data.length !== width * rows * columns) {
      throw new RangeError(
        `Cannot create a ${scalar} ${rows}×${columns} matrix from ${data.length} numbers: ` +
          `give ${width * rows * columns}`,
      );
    }
    const A = new this(rows, columns, { ...options, scalar: options?.scalar ?? scalar });
    if (width > scalarWidth(A.scalar)) {
      throw new RangeError(`Cannot create a real matrix from complex numbers: leave "scalar" out`);
    }
    entries.forEntries(A, (row, column, at) => {
      const from = width * (row + column * rows);
      A.data[at] = data[from];
      if (width === 2) A.data[at + 1] = data[from + 1];
    });
    return A;
  }

  /** The identity matrix. */
  static identity(size: number, options?: MatrixOptions): DenseMatrix {
    return new this(size, size, options).fill(0, { diagonal: 1 });
  }

  /** This rank's entries for the kernels, not copied. In single precision, use `data`. */
  get local(): View {
    const { data, offset, stride, scalar } = this;
    if (!(data instanceof Float64Array)) {
      throw new RangeError(`Cannot view single-precision storage as doubles: use "data"`);
    }
    const rows = this.rowMap.localSize, columns = this.columnMap.localSize;
    return { data, offset, rows, columns, stride, scalar };
  }

  /** The rank of the grid's communicator that holds an entry. */
  ownerOf(row: number, column: number): number {
    entries.locate(this, row, column);
    return this.grid.rankAt(this.rowMap.owner(row), this.columnMap.owner(column));
  }

  /** A rectangle of this matrix that shares its storage. Every operation takes views. */
  view(region: Region): DenseMatrix {
    const { row = 0, column = 0 } = region;
    const { rows = this.rows - row, columns = this.columns - column } = region;
    const fits = (start: number, size: number, all: number) =>
      entries.isIndex(start, all + 1) && entries.isIndex(size, all - start + 1);
    if (!fits(row, rows, this.rows) || !fits(column, columns, this.columns)) {
      throw new RangeError(
        `Cannot view ${rows}×${columns} entries from (${row}, ${column}): ` +
          `stay within the ${this.rows}×${this.columns} matrix`,
      );
    }
    const { rowMap, columnMap, data, stride } = this;
    const offset = this.offset + rowMap.countBefore(row) + stride * columnMap.countBefore(column);
    return this.#derive({}, {
      rowMap: sliceMap(rowMap, row, rows),
      columnMap: sliceMap(columnMap, column, columns),
      storage: { data, offset, stride },
    });
  }

  /** Whether both are views of one matrix that have entries in common. */
  sharesEntriesWith(other: DenseMatrix): boolean {
    return overlap(this, other);
  }

  /** Zeros on the same grid and back end, laid out like this matrix where the size is the same. */
  like(variation: Variation = {}): DenseMatrix {
    const { rows = this.rows, columns = this.columns } = variation;
    const { rowMap, columnMap } = this;
    const fresh = place(rows, columns, this.grid, {
      blockSize: { rows: rowMap.blockSize, columns: columnMap.blockSize },
      firstRank: { row: rowMap.firstRank, column: columnMap.firstRank },
    });
    return this.#derive(variation, {
      rowMap: rows === this.rows ? rowMap : fresh.rowMap,
      columnMap: columns === this.columns ? columnMap : fresh.columnMap,
    });
  }

  /** A copy with storage of its own. */
  clone(): DenseMatrix {
    const copy = this.like();
    entries.copyLocal(this, copy);
    return copy;
  }

  /** An entry, on all ranks. It costs a broadcast, so loops are better off with `local`. */
  get(row: number, column: number): Complex {
    const at = entries.locate(this, row, column);
    const value = new Float64Array(2);
    if (at >= 0) value.set(this.data.subarray(at, at + scalarWidth(this.scalar)));
    this.grid.communicator.broadcast(value, this.ownerOf(row, column));
    return { re: value[0], im: value[1] };
  }

  /** Sets an entry. Only its owner needs to call this. */
  set(row: number, column: number, value: Coefficient): void {
    const at = entries.locate(this, row, column), number = entries.coefficientFor(this, value);
    if (at >= 0) entries.store(this, at, number);
  }

  /** Adds to an entry. Only its owner needs to call this. */
  addTo(row: number, column: number, value: Coefficient): void {
    const at = entries.locate(this, row, column), number = entries.coefficientFor(this, value);
    if (at >= 0) entries.accumulate(this, at, number);
  }

  /** Sets all entries to one value, and those of the diagonal to another if that is given. */
  fill(value: Coefficient, options: { readonly diagonal?: Coefficient } = {}): this {
    const number = entries.coefficientFor(this, value);
    if (this.scalar === "real" || number.re === number.im) {
      for (let j = 0; j < this.columnMap.localSize; j++) {
        entries.localColumn(this, j).fill(number.re);
      }
    } else this.fillWith(() => number);
    if (options.diagonal !== undefined) {
      const diagonal = entries.coefficientFor(this, options.diagonal);
      entries.forDiagonal(this, (_, at) => entries.store(this, at, diagonal));
    }
    return this;
  }

  /** Sets each entry to a function of its indices, which each rank calls for its own entries. */
  fillWith(entry: (row: number, column: number) => Coefficient): this {
    entries.forEntries(this, (row, column, at) => {
      entries.store(this, at, entries.coefficientFor(this, entry(row, column)));
    });
    return this;
  }

  /** Fills with uniform numbers in [−1, 1) that depend on the whole-number seed, not on the grid. */
  fillRandom(seed: number = 0): this {
    const { data, scalar, rowMap: { offset: top }, columnMap: { offset: left } } = this;
    entries.forEntries(this, (row, column, at) => {
      data[at] = entries.hashedUniform(seed, top + row, left + column, 0);
      if (scalar === "real") return;
      data[at + 1] = entries.hashedUniform(seed, top + row, left + column, 1);
    });
    return this;
  }

  /** The diagonal on all ranks, with complex numbers interleaved. */
  diagonal(): Float64Array {
    const width = scalarWidth(this.scalar);
    const values = new Float64Array(width * Math.min(this.rows, this.columns));
    entries.forDiagonal(this, (index, at) => {
      for (let part = 0; part < width; part++) values[width * index + part] = this.data[at + part];
    });
    this.grid.communicator.allReduce(values, "sum");
    return values;
  }

  /** All entries on all ranks, column after column, with complex numbers interleaved. */
  toColumnMajor(): Float64Array {
    const whole = zeros(this.rows, this.columns, this.scalar);
    replicate(asDouble(this), whole);
    return whole.data;
  }

  /** The size, kind and layout in one line. */
  toString(): string {
    const { rowMap, columnMap, grid } = this;
    return `${this.rows}×${this.columns} ${this.scalar} ${this.precision} matrix` +
      `${this.name && ` "${this.name}"`} in ${rowMap.blockSize}×${columnMap.blockSize} blocks ` +
      `from rank (${rowMap.firstRank}, ${columnMap.firstRank}) of a ${grid.rows}×${grid.columns} grid`;
  }

  #derive(variation: Variation, placement: Placement): DenseMatrix {
    const options: PlacedOptions = {
      scalar: variation.scalar ?? this.scalar,
      precision: variation.precision ?? this.precision,
      grid: this.grid,
      backend: this.kernels.name,
      name: placement.storage && this.name,
      [PLACEMENT]: placement,
    };
    return new DenseMatrix(placement.rowMap.size, placement.columnMap.size, options);
  }
}
