import type { System, Triple } from "@fermikit/matrix-io";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** H and S of a molecule, a supercell or one k-point. Real symmetric or complex Hermitian. */
export interface Matrices {
  /** H; that of spin up if `spinDown` is given. */
  readonly hamiltonian: CsrMatrix;
  /** S, positive definite. Default: the identity. */
  readonly overlap?: CsrMatrix;
  /** H of spin down, for collinear spin. */
  readonly spinDown?: CsrMatrix;
}

/** H(k) and S(k) at one point of a weighted set. */
export interface KPointMatrices extends Matrices {
  /** Its share of the Brillouin zone. The weights add up to 1. */
  readonly weight: number;
}

/** How levels are counted where the matrices are given directly. */
export interface SpinOptions {
  /** Whether H includes spin, so that a level holds one electron instead of two. */
  readonly spinor?: boolean;
}

/** What `readSystem` of `@fermikit/matrix-io` has read, and how a periodic model is sampled. */
export interface SystemModel {
  /** The matrices, with the spin, electrons and temperature that their files record. */
  readonly system: System;
  /** Tiles the cell. Electrons and energies are then per supercell. */
  readonly supercell?: Triple;
  /** A Γ-centred mesh. Electrons and energies are then per cell. With neither, Γ alone. */
  readonly kmesh?: Triple;
}

/** Whatever has energy levels: matrices, a set of k-points, or a system read from files. */
export type Model =
  | (Matrices & SpinOptions)
  | ({ readonly kPoints: readonly KPointMatrices[] } & SpinOptions)
  | SystemModel;

/** How the levels are filled. Energies are in the Hamiltonian's unit. */
export interface Filling {
  /** The electrons of both spins. Default: those that the system's files record. */
  readonly electrons?: number;
  /** Fixes μ instead of the electrons. */
  readonly chemicalPotential?: number;
  /** Fixes N↑ − N↓, so that each spin has its own μ. */
  readonly moment?: number;
  /** The electronic temperature as an energy. It may be left out if the files record it. */
  readonly kT?: number;
}

/** What {@linkcode solve} solves. */
export type Problem = Model & Filling;
