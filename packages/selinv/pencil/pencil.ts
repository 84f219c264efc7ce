import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import { type Complex, type Scalar, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix, CsrPattern, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Analysis } from "../analysis/mod.ts";
import { patternOf, rowsOf } from "../matrices/_rows.ts";
import type {
  Factorization,
  FactorOptions,
  Inertia,
  InvertOptions,
  PackedMatrix,
  PencilMatrices,
  PencilOptions,
  Shift,
  WeightedMatrix,
} from "../types.ts";
import { countLevels } from "./_count.ts";
import { factorStably } from "./_factorization.ts";
import { addHermitianPart, checkPacked, tracesOf } from "./_packed.ts";
import { loadProblem, type Problem } from "./_problem.ts";
import { planFor } from "./_setup.ts";

/** Carries the plan of an existing pencil into the constructor of its sibling. */
const SIBLING = Symbol("sibling");

/**
 * The matrices H − zS, analyzed once and then factored, inverted or counted at any shift z, with
 * the same memory each time. With a communicator, the ranks share each factor and all methods are
 * collective.
 *
 * @example The density of states of a dimer
 * ```ts
 * import { Pencil } from "@fermikit/selinv";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const pencil = new Pencil({ hamiltonian: csrFromDense([[0, -1], [-1, 0]]) });
 * assertEquals(pencil.inertia(0).count, 1);
 *
 * const green = pencil.invert({ re: 0, im: 1 }); // Σ 1 / (ε − i) over ε = ±1 is i
 * assertAlmostEquals(pencil.traces(green).overlap.im, 1, 1e-14);
 * ```
 */
export class Pencil {
  /** The order of the matrices. */
  readonly size: number;
  /** Complex if H or S is. */
  readonly scalar: Scalar;
  /** The ordering and the structure of the factor. */
  readonly analysis: Analysis;
  /** Where results have entries: the patterns of H and S, their transposes and the diagonal. */
  readonly pattern: CsrPattern;
  /** The entries of a packed matrix on this rank. */
  readonly entryCount: number;
  /** The kernels in use. */
  readonly backend: "wasm" | "native";
  #problem: Problem;

  /** Analyzes the pattern, unless an analysis is given, and takes a copy of this rank's values. */
  constructor(matrices: PencilMatrices, options: PencilOptions & RunControls = {}) {
    const { symmetry = "hermitian" } = options, rows = rowsOf(matrices);
    const sibling = (options as { [SIBLING]?: Pencil })[SIBLING];
    const { plan, analysis } = sibling
      ? { plan: sibling.#problem.plan, analysis: sibling.analysis }
      : planFor(patternOf(rows), options.communicator ?? rows.hamiltonian.communicator, options);
    this.#problem = loadProblem(plan, rows, symmetry, "real");
    this.size = analysis.size;
    this.scalar = this.#problem.scalar;
    this.analysis = analysis;
    this.pattern = plan.setting.pattern;
    this.entryCount = this.#problem.entries.sources.length;
    this.backend = plan.setting.kernels.name;
  }

  /** Takes new values that fit the pattern. A real pencil takes only real ones. */
  update(matrices: PencilMatrices): void {
    const { plan, symmetry } = this.#problem;
    const problem = loadProblem(plan, rowsOf(matrices), symmetry, this.scalar);
    if (problem.scalar !== this.scalar) {
      throw new RangeError("Cannot update a real pencil with complex values: use withMatrices");
    }
    this.#problem = problem;
  }

  /** A pencil of other matrices that fit the pattern. It shares this one's analysis and memory. */
  withMatrices(matrices: PencilMatrices): Pencil {
    const options = { symmetry: this.#problem.symmetry, [SIBLING]: this };
    return new Pencil(matrices, options);
  }

  /**
   * Factors H − zS. The result is valid until this pencil, or one that shares its memory, factors,
   * inverts or counts again.
   */
  factor(shift: Shift, options: FactorOptions = {}): Factorization {
    return factorStably(this.#problem, shift, options);
  }

  /** (H − zS)⁻¹ on the pattern. */
  invert(shift: Shift, options: InvertOptions = {}): PackedMatrix {
    return this.factor(shift, options).selectedInverse(options);
  }

  /** Counts the levels below a shift, for Hermitian H and positive definite S. Keeps no factor. */
  inertia(shift: number): Inertia {
    const { symmetry, entries } = this.#problem;
    if (symmetry !== "hermitian" && (entries.bothTriangles || this.scalar === "complex")) {
      throw new RangeError(`Cannot count the levels of a ${symmetry} pencil: it must be Hermitian`);
    }
    return countLevels(this.#problem, shift);
  }

  /** tr(G H) and tr(G S). */
  traces(matrix: PackedMatrix): { hamiltonian: Complex; overlap: Complex } {
    const [hamiltonian, overlap] = tracesOf(this.#problem, matrix);
    return { hamiltonian, overlap };
  }

  /**
   * (X + X†) / 2 for the sum X of the terms, in the pencil's scalar, added to `into` if given.
   * The weight −i gives (G − G†) / 2i.
   */
  hermitianPart(terms: readonly WeightedMatrix[], into?: PackedMatrix): PackedMatrix {
    const { scalar } = this;
    const sum = into ??
      { scalar, values: largeArray(Float64Array, scalarWidth(scalar) * this.entryCount) };
    addHermitianPart(this.#problem, terms, sum);
    return sum;
  }

  /** The matrix with its rows spread over the ranks, by default evenly. */
  toDistributed(matrix: PackedMatrix, rowOffsets?: Int32Array): DistributedCsr {
    const { plan, entries } = this.#problem;
    checkPacked(matrix, entries);
    if (rowOffsets) checkOffsets(rowOffsets, this.size, plan.communicator);
    return plan.unpack(matrix, entries, rowOffsets);
  }

  /** The whole matrix, on every rank. */
  toCsr(matrix: PackedMatrix): CsrMatrix;
  /** The whole matrix on the rank `root` alone, if one is given. */
  toCsr(matrix: PackedMatrix, options: { readonly root?: number }): CsrMatrix | undefined;
  toCsr(matrix: PackedMatrix, options: { readonly root?: number } = {}): CsrMatrix | undefined {
    const { communicator } = this.#problem.plan, { root = 0 } = options, { scalar } = matrix;
    const offsets = new Int32Array(communicator.size + 1).map((_, r) => r > root ? this.size : 0);
    const { local } = this.toDistributed(matrix, offsets), isRoot = communicator.rank === root;
    if (options.root !== undefined) return isRoot ? local : undefined;
    const length = scalarWidth(scalar) * this.pattern.columnIndices.length;
    const values = isRoot ? local.values : largeArray(Float64Array, length);
    communicator.broadcast(values, root);
    return { ...this.pattern, scalar, values };
  }

  /** Frees the memory of the factor. It is taken again when needed. */
  release(): void {
    this.#problem.plan.setting.storage.release();
  }
}

function checkOffsets(offsets: Int32Array, rows: number, { size }: Communicator): void {
  const rises = offsets.every((offset, r) => r === 0 ? offset === 0 : offset >= offsets[r - 1]);
  if (rises && offsets.length === size + 1 && offsets[size] === rows) return;
  throw new RangeError(
    `Cannot hand out ${rows} rows at ${offsets}: name a root below ${size}, or ${size + 1} ` +
      `offsets that rise from 0 to ${rows}`,
  );
}
