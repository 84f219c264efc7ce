import type { RunControls } from "@fermikit/blacs-grid";
import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { CellList, squaredDistance } from "../basis/_cell_list.ts";
import { checkShells, type Shell, shellOffsets, shellsByCenter } from "../basis/shell.ts";
import { prepareShell, ShellPairIntegrator } from "./_shell_pair.ts";

/** Options of {@linkcode overlapMatrix} and {@linkcode crossOverlapMatrix}. */
export interface OverlapOptions extends RunControls {
  /** Pairs of shells with no larger overlap are left out. Default 1e-13. */
  readonly threshold?: number;
}

/** Of one triangle, or of a cross overlap: 4 GB while the matrix is assembled. */
const MAX_ENTRIES = 2 ** 28;

/**
 * The overlap matrix S of a basis, in time proportional to the number of atoms.
 *
 * @example Two normalized s functions, one bohr apart
 * ```ts
 * import { overlapMatrix } from "@fermikit/density-projection";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const s = { angularMomentum: 0, exponents: [1], coefficients: [(2 / Math.PI) ** 0.75] };
 * const S = overlapMatrix([{ ...s, center: [0, 0, 0] }, { ...s, center: [0, 0, 1] }]);
 * assertAlmostEquals(S.values[1], Math.exp(-0.5), 1e-15);
 * ```
 */
export function overlapMatrix(shells: readonly Shell[], options: OverlapOptions = {}): CsrMatrix {
  return assemble(shells, shells, { ...options, symmetric: true });
}

/** The overlaps ⟨i|j⟩ of the functions i of one basis with the functions j of another. */
export function crossOverlapMatrix(
  rowShells: readonly Shell[],
  columnShells: readonly Shell[],
  options: OverlapOptions = {},
): CsrMatrix {
  return assemble(rowShells, columnShells, { ...options, symmetric: false });
}

function prepareBasis(shells: readonly Shell[], threshold: number) {
  checkShells(shells);
  const prepared = shells.map((shell) => prepareShell(shell, threshold));
  const radius = prepared.reduce((largest, shell) => Math.max(largest, shell.radius), 0);
  return { prepared, radius, offsets: shellOffsets(shells), sites: shellsByCenter(shells) };
}

function assemble(
  rowShells: readonly Shell[],
  columnShells: readonly Shell[],
  options: OverlapOptions & { readonly symmetric: boolean },
): CsrMatrix {
  const { threshold = 1e-13, symmetric } = options;
  if (!(threshold >= 0)) {
    throw new RangeError(`Cannot screen overlaps at ${threshold}: give a threshold of 0 or more`);
  }
  const left = prepareBasis(rowShells, threshold);
  const right = symmetric ? left : prepareBasis(columnShells, threshold);
  const centers = right.sites.map(([s]) => columnShells[s].center);
  const cells = new CellList(centers, left.radius + right.radius);
  const integrator = new ShellPairIntegrator();
  const entries = new Entries();

  const addPair = (a: number, b: number) => {
    const A = left.prepared[a], B = right.prepared[b];
    if (integrator.integrate(A, B) <= threshold) return;
    const width = B.angular.functions;
    for (let m = 0; m < A.angular.functions; m++) {
      for (let n = symmetric && a === b ? m : 0; n < width; n++) {
        entries.push(left.offsets[a] + m, right.offsets[b] + n, integrator.block[m * width + n]);
      }
    }
  };

  left.sites.forEach((site, index) => {
    options.signal?.throwIfAborted();
    const { center } = rowShells[site[0]];
    for (const other of cells.near(center)) {
      const distance = Math.sqrt(squaredDistance(center, centers[other]));
      for (const a of site) {
        for (const b of right.sites[other]) {
          if (symmetric && b < a) continue;
          if (distance <= left.prepared[a].radius + right.prepared[b].radius) addPair(a, b);
        }
      }
    }
    options.onProgress?.({ stage: "integrals", done: index + 1, total: left.sites.length });
  });

  const shape = { rows: left.offsets.at(-1)!, columns: right.offsets.at(-1)! };
  return csrFromTriplets(
    { ...shape, ...entries.arrays() },
    symmetric ? { mirror: "symmetric" } : {},
  );
}

/** Triplets in arrays that double when they are full. */
class Entries {
  #count = 0;
  #rows = new Int32Array(1024);
  #columns = new Int32Array(1024);
  #values = new Float64Array(1024);

  push(row: number, column: number, value: number): void {
    if (this.#count === this.#values.length) this.#grow();
    this.#rows[this.#count] = row;
    this.#columns[this.#count] = column;
    this.#values[this.#count++] = value;
  }

  arrays() {
    return {
      rowIndices: this.#rows.subarray(0, this.#count),
      columnIndices: this.#columns.subarray(0, this.#count),
      values: this.#values.subarray(0, this.#count),
    };
  }

  #grow(): void {
    if (this.#count >= MAX_ENTRIES) {
      throw new RangeError(
        `Cannot hold more than ${MAX_ENTRIES} overlaps: check the geometry's unit, or choose a less diffuse basis`,
      );
    }
    const { rowIndices, columnIndices, values } = this.arrays();
    (this.#rows = new Int32Array(2 * this.#count)).set(rowIndices);
    (this.#columns = new Int32Array(2 * this.#count)).set(columnIndices);
    (this.#values = new Float64Array(2 * this.#count)).set(values);
  }
}
