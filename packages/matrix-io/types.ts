// What the readers take and return. Results are plain data, which can be sent to workers.

import type { RunControls } from "@fermikit/blacs-grid";
import type { Scalar } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { EnergyUnit } from "./units.ts";

/** One number for each lattice vector. */
export type Triple = readonly [number, number, number];

/** Two electrons per level; separate up and down Hamiltonians; or two-component orbitals. */
export type SpinKind = "paired" | "collinear" | "spinor";

/** A format that can be read. Those that can be written have the same name there. */
export type FormatName =
  | "mtx"
  | "elsi"
  | "pexsi-text"
  | "pexsi"
  | "cp2k"
  | "cp2k-binary"
  | "npy"
  | "npz"
  | "cell"
  | "siesta-hsx"
  | "siesta-tshs"
  | "abacus"
  | "wannier90"
  | "dftb-dense"
  | "dftb-sparse";

/** Progress and cancellation, and the answers to what a file can leave open. */
export interface ReadOptions extends RunControls {
  /**
   * What to do with a file that holds one triangle although its format promises both: take the
   * other from Hermitian symmetry, keep the matrix as it is stored, or refuse it. By default a
   * Hamiltonian or overlap is refused, a single matrix is kept, and CP2K's files are mirrored.
   */
  readonly triangle?: "mirror" | "keep" | "refuse";
  /** Whether 1,5 means 1.5. */
  readonly decimalComma?: boolean;
  /** The weights of k-points, where the files record none. They are scaled to add up to 1. */
  readonly weights?: readonly number[] | "equal";
  /** The type of the values of a PEXSI file whose length fits neither type. */
  readonly scalar?: Scalar;
}

/** What a file records beside its matrices. */
export interface FileFacts {
  /** The format of the file, or of the Hamiltonian's file if there are several. */
  format: FormatName;
  /** The energy unit, where the format implies one. */
  unit?: EnergyUnit;
  /** The electron count, per cell. */
  electrons?: number;
  /** The electronic temperature of the run, in `unit`. */
  kT?: number;
  /** The Fermi level of the run, in `unit`. */
  fermiLevel?: number;
  /** The divisions of the run's k-mesh, if it was centered on Γ. */
  kmesh?: Triple;
  /** Atom `a` has the orbitals from `atomOffsets[a]` up to `atomOffsets[a + 1]`. */
  atomOffsets?: Int32Array;
  /** What the reader assumed or left out. */
  notes: string[];
}

/** A file's facts and sizes, without its matrices. */
export interface Description extends FileFacts {
  /** Rows of each matrix. */
  rows: number;
  /** Columns of each matrix. */
  columns: number;
  /** The type of the values, where the header tells. */
  scalar?: Scalar;
  /** Entries of the first matrix that the file stores, where the header tells. */
  entries?: number;
  /** The symmetry that the file declares, such as `"hermitian"`. */
  symmetry?: string;
  /** The spin treatment that the file declares. */
  spin?: SpinKind;
  /** The number of cell images of a periodic model. */
  images?: number;
  /** The number of k-points. */
  kPoints?: number;
  /** Whether an overlap is stored with the Hamiltonian. */
  hasOverlap?: boolean;
  /** Whether the file is gzipped. */
  compressed: boolean;
}

/** The operators of H c = ε S c. */
export interface Operators<Matrix> {
  /** One Hamiltonian, or two (up, down) for collinear spins. */
  hamiltonians: Matrix[];
  /** The overlap; absent means the identity. */
  overlap?: Matrix;
}

/** A point of a Brillouin-zone sum. */
export interface KPoint {
  /** Reduced coordinates. */
  k: Triple;
  /** The weights of a set add up to 1. */
  weight: number;
}

/** H(k) and S(k) at one point of a Brillouin-zone sum. */
export interface WeightedPoint extends Operators<CsrMatrix> {
  /** Reduced coordinates, where they are known. */
  k?: Triple;
  /** The weights of a set add up to 1. */
  weight: number;
}

/** The block of a periodic matrix between the home cell and one other. */
export interface CellImage {
  /** The lattice vector R. */
  cell: Triple;
  /** M(R)ᵢⱼ = ⟨i, 0| M |j, R⟩. */
  matrix: CsrMatrix;
}

/** An operator of a crystal in real space. */
export interface PeriodicMatrix {
  /** Orbitals per cell. */
  size: number;
  /** The type of every image. */
  scalar: Scalar;
  /** The blocks that are not empty, R and −R both. */
  images: CellImage[];
}

/** Matrices in one of three layouts: as they are, in real space, or at weighted k-points. */
export type Layout =
  | ({ kind: "single" } & Operators<CsrMatrix>)
  | ({ kind: "periodic" } & Operators<PeriodicMatrix>)
  | { kind: "k-points"; points: WeightedPoint[] };

/** A Hamiltonian with its overlap, its order, and all that its files record. */
export type System = FileFacts & Layout & { size: number; spin: SpinKind };
