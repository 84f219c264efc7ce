import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice, Complex, Scalar } from "@fermikit/kernels";
import type { CsrMatrix, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Analysis, AnalyzeOptions } from "./analysis/mod.ts";

/** A matrix that every rank has whole, or one whose rows are spread over the ranks. */
export type SparseMatrix = CsrMatrix | DistributedCsr;

/** The z of H − zS. A plain number keeps real matrices in real arithmetic. */
export type Shift = number | Complex;

/** Whether H and S equal their adjoints, their transposes, or neither. */
export type Symmetry = "hermitian" | "symmetric" | "general";

/** The matrices of a pencil H − zS. Their patterns and scalars may differ. */
export interface PencilMatrices {
  /** H. */
  readonly hamiltonian: SparseMatrix;
  /** S. Default: the identity. */
  readonly overlap?: SparseMatrix;
}

/** How a pencil is factored. */
export interface PencilOptions {
  /** The ranks that share each factor. Default: those of a distributed matrix, else one. */
  readonly communicator?: Communicator;
  /** The kernels to use. Default: `"auto"`. */
  readonly backend?: BackendChoice;
  /** An analysis of a pattern that holds all entries of both matrices, to save making one. */
  readonly analysis?: Analysis;
  /** The ordering, if no analysis is given. Default: `"auto"`. */
  readonly ordering?: AnalyzeOptions["ordering"];
  /** Taken on trust. Default: `"hermitian"` for a `Pencil`; the functions find it out. */
  readonly symmetry?: Symmetry;
  /** The rows of the grid of ranks. Default: nearly square, with no more rows than columns. */
  readonly gridRows?: number;
  /** The most variables eliminated at once, and the unit dealt out to ranks. Default: 64. */
  readonly blockSize?: number;
}

/** Options of the functions that factor one matrix A − zS. */
export interface ShiftedMatrixOptions extends PencilOptions, RunControls {
  /** z. Default: 0. */
  readonly shift?: Shift;
  /** S. Default: the identity. */
  readonly overlap?: SparseMatrix;
}

/** Options of one factorization of a pencil. */
export interface FactorOptions extends RunControls {
  /**
   * A pivot that would add entries this many times larger than the matrix's own is delayed. The
   * worst entries of an inverse can lose the square of the growth in accuracy. Default: 1e4.
   */
  readonly growthLimit?: number;
}

/** Options of one selected inversion of a pencil. */
export interface InvertOptions extends FactorOptions {
  /** An earlier result to overwrite. */
  readonly into?: PackedMatrix;
}

/**
 * One rank's entries of a matrix on a pencil's pattern, in the pencil's own order; one triangle if
 * the pencil is symmetric. The order depends only on the pattern, the analysis, the grid and the
 * rank, so the values can be added and scaled freely, also between groups of ranks.
 */
export interface PackedMatrix {
  /** Real or complex. */
  readonly scalar: Scalar;
  /** The entries; real and imaginary parts in turn if complex. */
  readonly values: Float64Array;
}

/** A term of a sum of packed matrices. */
export interface WeightedMatrix {
  /** The factor. */
  readonly weight: Complex;
  /** The matrix. */
  readonly matrix: PackedMatrix;
}

/** The number of levels of H c = ε S c below a shift. */
export interface Inertia {
  /** The shift asked for. */
  readonly shift: number;
  /** The levels strictly below `shift − nudge`. */
  readonly count: number;
  /** Whether any level lies within `nudge` of the shift. If none does, the count holds at it. */
  readonly onLevel: boolean;
  /** How many levels lie there. */
  readonly multiplicity: number;
  /** Zero, unless poor pivots made it necessary to count at `shift ± nudge`. */
  readonly nudge: number;
  /** How many factorizations were begun. */
  readonly factorizations: number;
}

/** A factored matrix A that solves linear systems. */
export interface LinearSolver {
  /** The order of A. */
  readonly size: number;
  /** The scalar of A, of the right-hand sides and of the solutions. */
  readonly scalar: Scalar;
  /** A⁻¹ B, for a column-major B of any number of columns that all ranks have. Collective. */
  solve(rightHandSides: Float64Array): Float64Array;
}

/** The factor of a pencil at one shift. */
export interface Factorization extends LinearSolver {
  /** A⁻¹ on the pencil's pattern. The factor stays valid. Collective. */
  selectedInverse(options?: Omit<InvertOptions, "growthLimit">): PackedMatrix;
}
