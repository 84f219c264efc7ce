import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import type { EnergyUnit } from "@fermikit/matrix-io";

/** What all calculations accept. Energies are in the Hamiltonian's unit. */
export interface GreenOptions extends RunControls {
  /** Electrons per level: 2 (the default), or 1 where H includes spin. */
  readonly spinDegeneracy?: number;
  /** The kernels to use (default `"auto"`). */
  readonly backend?: BackendChoice;
  /** Ranks that share the energies. All pass the same arguments and get the result. */
  readonly communicator?: Communicator;
}

/** Options of calculations at given energies. */
export interface SpectrumOptions extends GreenOptions {
  /** The energies. */
  readonly energies: ArrayLike<number>;
  /**
   * Their imaginary part. By default it is 1e-11 of the leads' hopping. It is raised, to at most
   * 1e-5 of that, at the rare energies where rounding would outweigh it.
   */
  readonly broadening?: number;
}

/** Options of calculations that fill the leads with electrons. */
export interface FillingOptions extends GreenOptions {
  /** The mean of the leads' chemical potentials. */
  readonly chemicalPotential: number;
  /** The left lead's chemical potential less the right one's (default 0). It does not change H. */
  readonly bias?: number;
  /** The temperature, as an energy (default 0). */
  readonly kT?: number;
  /** The error of the density's entries, and of the mean transmission (default 1e-8). */
  readonly tolerance?: number;
  /** The Hamiltonian's unit, to give the current in amperes (default `"hartree"`). */
  readonly unit?: EnergyUnit;
}
