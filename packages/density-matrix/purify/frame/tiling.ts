import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { indefiniteOverlapError } from "@fermikit/pexsi/internal";
import { localityOrder } from "@fermikit/selinv/internal";
import {
  BlockLayout,
  type BlockMatrix,
  blocksFromCsr,
  blocksToCsr,
  csrEntry,
  type CsrMatrix,
  type CsrPattern,
  entriesOnPattern,
  gatherCsr,
} from "@fermikit/sparse-dbcsr-csr";
import { type Numbering, renumber } from "./renumber.ts";

/** Several atoms: enough for a dense kernel to run near its peak, few enough to follow the decay. */
export const BLOCK_SIZE = 32;

/** Up to here, slabs of rows exchange less than a square grid does. */
const MAX_SLABS = 8;

/** What a tiling takes besides the pattern. */
export interface TilingOptions {
  /** The ranks. */
  readonly grid: ProcessGrid;
  /** The functions are scaled to give this matrix a unit diagonal. */
  readonly overlap?: CsrMatrix;
  /** The old index of each new row. Default: compact clusters of atoms, found from the pattern. */
  readonly order?: ArrayLike<number>;
}

/** The grid on which purification shares its matrices among these ranks. */
export function purificationGrid(communicator: Communicator): ProcessGrid {
  const { size } = communicator;
  return new ProcessGrid(communicator, size <= MAX_SLABS ? { rows: size, columns: 1 } : {});
}

/** Sizes that cut `count` rows into blocks. */
export function evenBlockSizes(count: number): Int32Array {
  const length = Math.ceil(count / BLOCK_SIZE);
  return Int32Array.from({ length }, (_, b) => Math.min(BLOCK_SIZE, count - b * BLOCK_SIZE));
}

/** The way between the caller's basis and one that is normalized, ordered by locality and blocked. */
export class Tiling {
  /** The blocks and their owners. */
  readonly layout: BlockLayout;
  /** From the caller's functions to ours. */
  readonly inward: Required<Numbering>;
  /** Back, for density matrices: they scale as the inverse of an operator does. */
  readonly #outward: Required<Numbering>;

  /** Finds the order and the blocks of a symmetric pattern. Every rank passes all of it. */
  constructor(pattern: CsrPattern, { grid, overlap, order }: TilingOptions) {
    const n = pattern.rows;
    const groups = order ? undefined : localityOrder(pattern, { blockSize: BLOCK_SIZE });
    const sizes = groups?.starts.slice(1).map((end, g) => end - groups.starts[g]) ??
      evenBlockSizes(n);
    const distribution = grid.columns === 1 ? "contiguous" : "cyclic";
    this.layout = new BlockLayout(sizes, { grid, distribution });

    const olds = groups?.rows ?? Int32Array.from(order!);
    const places = new Int32Array(n).fill(-1);
    olds.forEach((old, row) => places[old] = row);
    if (olds.length !== n || places.includes(-1)) {
      throw new RangeError(`Cannot use the permutation: it must name each of the ${n} rows once`);
    }
    const factors = Float64Array.from(places, (_, i) => overlap ? normalizer(overlap, i) : 1);
    this.inward = { places, factors };
    this.#outward = { places: olds, factors: Float64Array.from(olds, (old) => factors[old]) };
  }

  /** A Hermitian operator, such as H or S, in our basis. */
  operator(A: CsrMatrix): BlockMatrix {
    const renumbered = renumber(A, { rows: this.inward, columns: this.inward });
    return blocksFromCsr(renumbered, this.layout, { symmetry: "hermitian" });
  }

  /** Vectors in our basis, given as the columns of a square matrix in the caller's. */
  vectors(Z: CsrMatrix): BlockMatrix {
    const { places, factors } = this.inward;
    const rows = { places, factors: factors.map((factor) => 1 / factor) };
    return blocksFromCsr(renumber(Z, { rows, columns: { places } }), this.layout);
  }

  /** Every stored entry of a density matrix, in the caller's basis and on all ranks. */
  density(P: BlockMatrix): CsrMatrix {
    return renumber(gatherCsr(blocksToCsr(P))!, { rows: this.#outward, columns: this.#outward });
  }

  /** Gives density matrices in the caller's basis, on this pattern and on all ranks. */
  sampler(pattern: CsrPattern): (P: BlockMatrix, factor: number) => CsrMatrix {
    // Entries that hold their own index show where renumbering takes them.
    const indices = largeArray(Float64Array, pattern.columnIndices.length);
    for (let k = 0; k < indices.length; k++) indices[k] = k;
    const numbering = { places: this.inward.places };
    const inner = renumber({ ...pattern, scalar: "real", values: indices }, {
      rows: numbering,
      columns: numbering,
    });
    return (P, factor) => {
      const values = this.#scatter(entriesOnPattern(P, inner), inner.values, factor);
      const { rows, columns, rowStarts, columnIndices } = pattern;
      return { rows, columns, scalar: P.scalar, rowStarts, columnIndices, values };
    };
  }

  #scatter(P: CsrMatrix, targets: Float64Array, factor: number): Float64Array {
    const { rowStarts, columnIndices, values } = P, { factors } = this.#outward;
    const width = scalarWidth(P.scalar), result = largeArray(Float64Array, values.length);
    for (let i = 0; i < P.rows; i++) {
      for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
        const weight = factor * (factors[i] * factors[columnIndices[k]]), to = width * targets[k];
        result[to] = weight * values[width * k];
        if (width === 2) result[to + 1] = weight * values[2 * k + 1];
      }
    }
    return result;
  }
}

function normalizer(overlap: CsrMatrix, i: number): number {
  const { re } = csrEntry(overlap, i, i);
  if (!(re > 0)) throw indefiniteOverlapError(`diagonal entry ${i} is ${re}`);
  return 1 / Math.sqrt(re);
}
