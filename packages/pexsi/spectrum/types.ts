import type { RunControls } from "@fermikit/blacs-grid";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** The numbers of levels below some shifts. */
export interface LevelCounts {
  /** As given. */
  readonly shifts: Float64Array;
  /** Σ weight · (levels strictly below the shift), without the spin degeneracy. */
  readonly counts: Float64Array;
  /** The unweighted counts of each channel. */
  readonly byChannel: Int32Array[];
  /** Whether a level lies on the shift, within rounding. It is not counted. */
  readonly onLevel: boolean[];
  /** Warnings. */
  readonly notes: string[];
}

/** How closely a level is located. */
export interface LevelOptions extends RunControls {
  /** The error allowed, as an energy. Default: a millionth of the spectrum's width or radius. */
  readonly tolerance?: number;
}

/** The ends of the spectrum. */
export interface SpectralRange {
  /** The lowest level. */
  readonly lowest: number;
  /** The highest level. */
  readonly highest: number;
  /** The largest magnitude of a level. */
  readonly radius: number;
}

/** The levels on both sides of the Fermi level at zero temperature. */
export interface BandEdges {
  /** The highest level with electrons; −∞ if there are none. */
  readonly highestOccupied: number;
  /** The lowest level with room; ∞ if all are full. */
  readonly lowestUnoccupied: number;
  /** Their distance, which is 0 if a level is partly filled. */
  readonly gap: number;
  /** The shifts counted. */
  readonly inertiaCounts: number;
}

/** How closely μ is bracketed. */
export interface BracketOptions extends RunControls {
  /** The width of the bracket, as an energy. Default kT. In a wide gap it is not refined. */
  readonly tolerance?: number;
  /** The most rounds of counts, after which the bracket is returned as it is. Default 200. */
  readonly maxIterations?: number;
}

/** Where and how the density of states is taken. */
export interface DosOptions extends RunControls {
  /** The first and last energy. Default: a little more than the spectrum. */
  readonly range?: readonly [number, number];
  /** From 2 to a million. Default 200. */
  readonly points?: number;
  /** The half width of Lorentzians. Default 0: a histogram from inertia counts, far cheaper. */
  readonly broadening?: number;
}

/** A density of states. */
export interface Dos {
  /** Evenly spaced. For a histogram, the middles of the bins. */
  readonly energies: Float64Array;
  /** States per unit of energy, with the spin degeneracy and the weights. */
  readonly dos: Float64Array;
  /** Warnings. */
  readonly notes: string[];
}

/** Where the local density of states is taken. */
export interface LdosOptions extends RunControls {
  /** The energy E. */
  readonly energy: number;
  /** The half width η, above 0. */
  readonly broadening: number;
}

/** A local density of states. */
export interface Ldos<M = CsrMatrix> {
  /** g Σ weight · tr(A S). */
  readonly dos: number;
  /** A = (G − G†) / 2πi with G = (H − (E + iη) S)⁻¹, for each channel. */
  readonly matrices: M[];
  /** Warnings. */
  readonly notes: string[];
}
