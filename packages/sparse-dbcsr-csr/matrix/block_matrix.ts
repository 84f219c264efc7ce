import { together } from "@fermikit/blacs-grid";
import { IntegerTable } from "@fermikit/hash-table";
import { type Precision, type Scalar, scalarWidth } from "@fermikit/kernels";
import { assemble, mirrorDiagonalBlocks, placeComplex, placeReal } from "../storage/assemble.ts";
import { type Batch, batchOf, filterBatch, mirrorBatch, UNCHANGED } from "../storage/batch.ts";
import { assembleAtOwners, unpack } from "../storage/route.ts";
import {
  allocate,
  blockRowsOf,
  type BlockStorage,
  type BlockValues,
  forDiagonalBlocks,
  zeroStorage,
} from "../storage/storage.ts";
import { IndexBuilder } from "../storage/regroup.ts";
import { type BlockForm, type BlockMatrixOptions, formOf, MIRRORS, type Symmetry } from "./form.ts";
import { type BlockLayout, checkSameBlocks } from "./layout.ts";

/** One block and its place. */
export interface Block<Values = BlockValues> {
  /** The block row. */
  readonly row: number;
  /** The block column. */
  readonly column: number;
  /** The entries, column by column; complex ones as interleaved pairs. */
  readonly values: Values;
}

/**
 * A sparse matrix of dense blocks, spread over a process grid.
 *
 * Operations are collective and leave their operands as they are. A result may share memory with
 * an operand that it equals, so `clone()` a matrix before writing into its blocks.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, trace } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const A = BlockMatrix.fromBlocks(new BlockLayout([1, 2]), [
 *   { row: 0, column: 0, values: [5] },
 *   { row: 0, column: 1, values: [1, 2] },
 * ], { symmetry: "symmetric" });
 * assertEquals(trace(A).re, 5);
 * ```
 */
export class BlockMatrix implements BlockForm {
  /** The blocks and their owners. */
  readonly layout: BlockLayout;
  /** Real or complex. */
  readonly scalar: Scalar;
  /** Double or single. */
  readonly precision: Precision;
  /** How the lower triangle follows from the upper. */
  readonly symmetry: Symmetry;
  /** Whether every rank holds all blocks. */
  readonly replicated: boolean;
  /** This rank's blocks. */
  readonly storage: BlockStorage;
  #index?: IntegerTable;

  /** Wraps finished storage, unchecked and without a copy. The static methods are the usual way. */
  constructor(form: BlockForm, storage: BlockStorage) {
    this.layout = form.layout;
    this.scalar = form.scalar;
    this.precision = form.precision;
    this.symmetry = form.symmetry;
    this.replicated = form.replicated;
    this.storage = storage;
  }

  /** A matrix without blocks. */
  static zeros(layout: BlockLayout, options: BlockMatrixOptions = {}): BlockMatrix {
    const form = formOf(layout, options);
    return new BlockMatrix(form, assemble(form, []));
  }

  /** The identity, which is stored as Hermitian unless the options say otherwise. */
  static identity(layout: BlockLayout, options: BlockMatrixOptions = {}): BlockMatrix {
    checkSameBlocks("make an identity", layout.rows, layout.columns);
    const form = formOf(layout, { ...options, symmetry: options.symmetry ?? "hermitian" });
    if (MIRRORS[form.symmetry].sign < 0) {
      throw new RangeError(`Cannot make an identity that is ${form.symmetry}: choose hermitian`);
    }
    const { sizes } = layout.rows, builder = new IndexBuilder(layout);
    for (let i = 0; i < sizes.length; i++) {
      if (layout.owner(i, i) === layout.grid.communicator.rank) builder.add(i);
      builder.endRow();
    }
    const storage = zeroStorage(form, builder.finish()), width = scalarWidth(form.scalar);
    forDiagonalBlocks(storage, (i, offset) => {
      for (let r = 0; r < sizes[i]; r++) storage.values[offset + width * r * (sizes[i] + 1)] = 1;
    });
    return new BlockMatrix(form, storage);
  }

  /**
   * The sum of the blocks that the ranks give; any rank may give any block. With a symmetry, a
   * block below the diagonal counts as its mirror image, and of a diagonal block only the upper
   * triangle is read.
   */
  static fromBlocks(
    layout: BlockLayout,
    blocks: Iterable<Block<ArrayLike<number>>>,
    options: BlockMatrixOptions = {},
  ): BlockMatrix {
    const form = formOf(layout, options);
    const given = together(layout.grid.communicator, () => collect(form, [...blocks]));
    const batches = form.symmetry === "general" ? [given] : [
      filterBatch(given, (i, j) => i <= j),
      mirrorBatch(filterBatch(given, (i, j) => i > j), MIRRORS[form.symmetry]),
    ];
    return new BlockMatrix(form, mirrorDiagonalBlocks(form, assembleAtOwners(form, batches)));
  }

  /** The number of rows. */
  get rows(): number {
    return this.layout.rows.offsets.at(-1)!;
  }

  /** The number of columns. */
  get columns(): number {
    return this.layout.columns.offsets.at(-1)!;
  }

  /** The number of blocks on this rank. */
  get blockCount(): number {
    return this.storage.blockColumns.length;
  }

  /** A copy with values of its own. */
  clone(): BlockMatrix {
    return new BlockMatrix(this, assemble(this, [batchOf(this.storage)]));
  }

  /** The number in `storage` of a block, or −1 if this rank does not store it. */
  findBlock(row: number, column: number): number {
    const stride = this.layout.columns.sizes.length;
    if (!this.#index) {
      const index = this.#index = new IntegerTable({ capacity: this.blockCount });
      const { blockColumns } = this.storage;
      blockRowsOf(this.storage).forEach((i, b) => index.set(i * stride + blockColumns[b], b));
    }
    return column >= 0 && column < stride ? this.#index.get(row * stride + column) ?? -1 : -1;
  }

  /**
   * The column-major entries of a block, if this rank stores it. They are a view of the matrix,
   * unless its blocks are stored transposed.
   */
  block(row: number, column: number): BlockValues | undefined {
    const b = this.findBlock(row, column);
    return b < 0 ? undefined : this.#valuesOf(b, row);
  }

  /** This rank's blocks, row by row, as `block` gives them. */
  *blocks(): IterableIterator<Block> {
    for (const [b, row] of blockRowsOf(this.storage).entries()) {
      yield { row, column: this.storage.blockColumns[b], values: this.#valuesOf(b, row) };
    }
  }

  #valuesOf(b: number, row: number): BlockValues {
    const { blockColumns, offsets, values, arrangement } = this.storage;
    const m = this.layout.rows.sizes[row], n = this.layout.columns.sizes[blockColumns[b]];
    const length = m * n * scalarWidth(this.scalar);
    if (arrangement !== "transposed") return values.subarray(offsets[b], offsets[b] + length);
    const copy = allocate(this.precision, length);
    const place = this.scalar === "real" ? placeReal : placeComplex;
    place({ ...UNCHANGED, values, transposed: true }, offsets[b], copy, 0, m, n, false);
    return copy;
  }
}

function collect(form: BlockForm, blocks: readonly Block<ArrayLike<number>>[]): Batch {
  const { rows, columns } = form.layout, places = new Int32Array(2 * blocks.length);
  let total = 0;
  blocks.forEach(({ row, column, values }, b) => {
    const length = rows.sizes[row] * columns.sizes[column] * scalarWidth(form.scalar);
    if (values.length !== length) {
      throw new RangeError(
        `Cannot put ${values.length} numbers in block (${row}, ${column}): ` +
          (length > 0
            ? `it takes ${length}`
            : `the layout has ${rows.sizes.length} × ${columns.sizes.length} blocks`),
      );
    }
    places[b] = row, places[blocks.length + b] = column;
    total += length;
  });
  const batch = unpack(form, { places, values: allocate(form.precision, total) });
  blocks.forEach(({ values }, b) => batch.values.set(values, batch.offsets[b]));
  return { ...UNCHANGED, ...batch };
}
