import { type Communicator, together } from "@fermikit/blacs-grid";
import { type Kernels, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import {
  type CsrPattern,
  type DistributedCsr,
  evenRowOffsets,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { type Entries, mapEntries, mirrorEntries } from "../layout/_entries.ts";
import { type Grid, layOut } from "../layout/_fronts.ts";
import type { Layout, Tree } from "../layout/_types.ts";
import { deliverEntries, fetchEntries } from "../matrices/_routing.ts";
import { localPattern } from "../matrices/_rows.ts";
import type { PackedMatrix } from "../types.ts";
import type { Storage } from "./_storage.ts";

/** What stays the same when pivots are delayed. */
export interface Setting {
  readonly pattern: CsrPattern;
  readonly grid: Grid;
  readonly kernels: Kernels;
  readonly storage: Storage;
}

/** Where everything goes for one order of elimination, whatever the values. Collective throughout. */
export class Plan {
  readonly layout: Layout;
  readonly communicator: Communicator;
  readonly #entries = new Map<boolean, Entries>();
  readonly #mirrors = new Map<Entries, Int32Array>();

  constructor(readonly setting: Setting, tree: Tree, readonly blockSize: number) {
    this.communicator = setting.grid.communicator;
    this.layout = together(this.communicator, () => layOut(tree, setting.grid, blockSize));
  }

  /** This rank's entries of one triangle or both. */
  entries(bothTriangles: boolean): Entries {
    if (!this.#entries.has(bothTriangles)) {
      const map = () => mapEntries(this.layout, this.setting.pattern, bothTriangles);
      this.#entries.set(bothTriangles, together(this.communicator, map));
    }
    return this.#entries.get(bothTriangles)!;
  }

  /** Picks this rank's entries from a matrix that fills the pattern. */
  pack(matrix: DistributedCsr, entries: Entries): PackedMatrix {
    const values = fetchEntries(matrix, this.setting.pattern, entries.sources);
    return { scalar: matrix.local.scalar, values };
  }

  /** The matrix by rows, with both triangles. */
  unpack({ scalar, values }: PackedMatrix, entries: Entries, offsets?: Int32Array): DistributedCsr {
    const { communicator, setting: { pattern } } = this;
    const rowOffsets = offsets ?? evenRowOffsets(pattern.rows, communicator.size);
    const mine = localPattern(pattern, rowOffsets, communicator.rank);
    const length = scalarWidth(scalar) * mine.columnIndices.length;
    const local = { ...mine, scalar, values: largeArray(Float64Array, length) };
    const matrix = { communicator, rowOffsets, local };
    deliverEntries(matrix, pattern, entries.sources, values);
    if (!entries.bothTriangles) deliverEntries(matrix, pattern, this.#mirrorsOf(entries), values);
    return matrix;
  }

  /** The transpose, which puts entry (j, i) where (i, j) was, on the same rank. */
  transpose(matrix: PackedMatrix, entries: Entries): PackedMatrix {
    if (!entries.bothTriangles) return matrix;
    const rows = this.unpack(matrix, entries);
    return {
      ...matrix,
      values: fetchEntries(rows, this.setting.pattern, this.#mirrorsOf(entries)),
    };
  }

  #mirrorsOf(entries: Entries): Int32Array {
    if (!this.#mirrors.has(entries)) {
      const all = mirrorEntries(this.setting.pattern), { sources } = entries;
      const mine = largeArray(Int32Array, sources.length);
      for (let e = 0; e < mine.length; e++) mine[e] = all[sources[e]];
      this.#mirrors.set(entries, mine);
    }
    return this.#mirrors.get(entries)!;
  }
}
