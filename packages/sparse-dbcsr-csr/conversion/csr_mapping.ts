import { together } from "@fermikit/blacs-grid";
import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import {
  checkCsr,
  type CsrPattern,
  type DistributedCsr,
  onPattern,
  redistributeCsr,
  samePattern,
} from "../csr/mod.ts";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockForm, formOf, hasSymmetry } from "../matrix/form.ts";
import { checkSameRanks, sameIntegers } from "../matrix/layout.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { euclideanNorm } from "../storage/norms.ts";
import { type BlockIndex, forCommonBlocks, zeroStorage } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";
import { onBlocks, redistribute } from "../transform/redistribute.ts";
import { desymmetrize } from "../transform/symmetry.ts";
import { nonzeroPattern, patternOfBlocks, type RowDistribution, shareRows } from "./csr_pattern.ts";
import { type EntryLinks, linkEntries, readEntries, writeEntries } from "./_entry_links.ts";
import { entriesOnPattern } from "./entries_on_pattern.ts";
import { rowsOf } from "./from_csr.ts";

/** Which entries a CSR matrix gets, and which ranks its rows. */
export interface CsrMappingOptions {
  /** How the rows are shared out; `"block-rows"` by default. */
  readonly distribution?: RowDistribution;
  /** Entries that are zero or absent in this matrix are left out. See {@linkcode entryMask}. */
  readonly mask?: BlockMatrix;
  /** Only so many ranks, the first ones, get rows; by default all. */
  readonly ranks?: number;
}

/**
 * The correspondence between the blocks of a template and a distributed CSR matrix with both
 * triangles. It is built once; each conversion then moves only values.
 *
 * @example
 * ```ts
 * import { BlockLayout, BlockMatrix, CsrMapping, scale } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const S = BlockMatrix.identity(new BlockLayout([2, 1]));
 * const mapping = new CsrMapping(S);
 * const csr = mapping.toCsr(scale(S, 3));
 * assertEquals([...csr.local.values], [3, 0, 0, 3, 3]);
 * assertEquals([...mapping.toBlocks(csr).block(1, 1)!], [3]);
 * ```
 */
export class CsrMapping {
  /** Rank r has the rows from `rowOffsets[r]` to before `rowOffsets[r + 1]`. */
  readonly rowOffsets: Int32Array;
  /** This rank's rows. The CSR matrices that the mapping makes share these arrays. */
  readonly pattern: CsrPattern;
  readonly #form: BlockForm;
  readonly #index: BlockIndex;
  readonly #links: EntryLinks;

  /** Maps the blocks that the template has. Collective. */
  constructor(template: BlockMatrix, options: CsrMappingOptions = {}) {
    const A = plain(template), { rank, size } = A.layout.grid.communicator;
    const { distribution = "block-rows", ranks = size, mask } = options;
    checkChoice("a row distribution", distribution, ["block-rows", "ceil", "floor"]);
    if (!Number.isInteger(ranks) || ranks < 1 || ranks > size) {
      throw new RangeError(`Cannot share rows among ${ranks} ranks: choose from 1 to ${size}`);
    }
    this.#form = formOf(A.layout, A);
    this.#index = { rowStarts: A.storage.rowStarts, blockColumns: A.storage.blockColumns };
    this.rowOffsets = shareRows(A.layout.rows, distribution, { ranks, size });
    this.pattern = patternOfBlocks(A, this.rowOffsets);
    if (mask) {
      checkSameRanks("apply a mask", A.layout.grid, mask.layout.grid);
      this.pattern = nonzeroPattern(entriesOnPattern(mask, this.zeros()).local);
    }
    this.#links = linkEntries(A, this.pattern, this.rowOffsets[rank]);
  }

  /** A CSR matrix of zeros on the pattern, by default in the template's scalar. */
  zeros(scalar: Scalar = this.#form.scalar): DistributedCsr {
    const length = scalarWidth(scalar) * this.pattern.columnIndices.length;
    return this.#wrap(scalar, new Float64Array(length));
  }

  /** A matrix whose blocks are among the template's, on the pattern. Collective. */
  toCsr(A: BlockMatrix): DistributedCsr {
    const { layout, symmetry } = this.#form;
    if (symmetry !== "general" && A.symmetry === "general") {
      throw new RangeError(
        `Cannot map a general matrix like a ${symmetry} one: symmetrize() it, or map it anew`,
      );
    }
    A = redistribute(symmetry === "general" ? desymmetrize(A) : A, layout);
    let common = 0;
    forCommonBlocks(A.storage, this.#index, () => common++);
    const strays = layout.grid.communicator.allReduceNumber(A.blockCount - common, "sum");
    if (strays > 0) {
      throw new RangeError(
        `Cannot map ${strays} blocks that the template lacks: make it the sum of all the matrices`,
      );
    }
    if (common < this.#index.blockColumns.length) A = onBlocks(A, this.#index);
    return this.#wrap(A.scalar, readEntries(this.#links, A));
  }

  /**
   * A CSR matrix in the template's blocks, precision and symmetry. Entries outside the pattern are
   * dropped, and with a symmetry only the upper triangle is read. Collective.
   */
  toBlocks(csr: DistributedCsr): BlockMatrix {
    const { layout } = this.#form;
    rowsOf(csr, layout);
    together(layout.grid.communicator, () => checkCsr(csr.local, "the matrix"));
    const inPlace = sameIntegers(csr.rowOffsets, this.rowOffsets);
    const { local } = inPlace ? csr : redistributeCsr(csr, this.rowOffsets);
    const { values } = samePattern(local, this.pattern) ? local : onPattern(local, this.pattern);
    // A real symmetric template stands for Hermitian matrices once they are complex.
    const hermitian = local.scalar === "complex" && hasSymmetry(this.#form, "hermitian");
    const symmetry = hermitian ? "hermitian" : this.#form.symmetry;
    const form = { ...this.#form, scalar: local.scalar, symmetry };
    const A = new BlockMatrix(form, zeroStorage(form, this.#index));
    writeEntries(this.#links, values, A);
    mirrorDiagonalBlocks(form, A.storage);
    return A;
  }

  #wrap(scalar: Scalar, values: Float64Array): DistributedCsr {
    const { communicator } = this.#form.layout.grid;
    return {
      communicator,
      rowOffsets: this.rowOffsets,
      local: { ...this.pattern, scalar, values },
    };
  }
}

/** A matrix as CSR, with every entry of every block in both triangles, unless there is a mask. */
export function blocksToCsr(A: BlockMatrix, options: CsrMappingOptions = {}): DistributedCsr {
  return new CsrMapping(A, options).toCsr(A);
}

/** A mask for {@linkcode CsrMapping}: 1 where an entry's magnitude reaches a threshold, else 0. */
export function entryMask(A: BlockMatrix, threshold: number): BlockMatrix {
  if (!(threshold >= 0)) {
    throw new RangeError(`Cannot mask entries below ${threshold}: give a number from 0`);
  }
  const { storage } = plain(A), width = scalarWidth(A.scalar);
  const symmetry = A.symmetry === "general" ? "general" : "symmetric";
  const form = formOf(A.layout, { precision: "single", symmetry }),
    mask = zeroStorage(form, storage);
  for (let k = 0; k < mask.values.length; k++) {
    mask.values[k] = euclideanNorm(storage.values, width * k, width * (k + 1)) < threshold ? 0 : 1;
  }
  return new BlockMatrix(form, mask);
}
