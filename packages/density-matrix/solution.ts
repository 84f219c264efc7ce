import type { PeriodicMatrix, Triple } from "@fermikit/matrix-io";
import type { PexsiResult } from "@fermikit/pexsi";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Method } from "./options.ts";

/** The matrices that were asked for, on the union of the patterns of H and S. */
export interface DensityMatrices<Matrix = CsrMatrix> {
  /** P = g Σ f(ε) c c†. */
  readonly density?: Matrix;
  /** g Σ ε f(ε) c c†. */
  readonly energyDensity?: Matrix;
  /** −g kT Σ ln(1 + exp((μ − ε) / kT)) c c†. */
  readonly freeEnergyDensity?: Matrix;
  /** ∂P/∂(kT) at fixed μ. */
  readonly dDensityDT?: Matrix;
}

/** The sums over all levels, in the Hamiltonian's unit. */
export interface Thermodynamics {
  /** N = tr(P S). */
  readonly electrons: number;
  /** The Fermi level μ. At a fixed moment, the mean of the two spins'. */
  readonly chemicalPotential: number;
  /** tr(P H). */
  readonly bandEnergy: number;
  /** The band energy less kT times the entropy. */
  readonly freeEnergy: number;
  /** In units of Boltzmann's constant. */
  readonly entropy: number;
  /** ∂N/∂μ. */
  readonly dElectronsDMu: number;
  /** ∂N/∂(kT) at fixed μ. */
  readonly dElectronsDT: number;
  /** An estimate of μ at zero temperature. */
  readonly zeroTemperatureChemicalPotential: number;
}

/** One spin at one k-point. Its matrices do not include the weight. */
export interface ChannelSolution extends DensityMatrices {
  /** The index of the k-point. */
  readonly kPoint: number;
  /** Its reduced coordinates, where known. */
  readonly k?: Triple;
  /** Its weight. */
  readonly weight: number;
  /** Only with collinear spin. */
  readonly spin?: "up" | "down";
  /** Its share of the electrons, weight included. */
  readonly electrons: number;
}

/** Both spins together, or one of them. Its own matrices are there if there is one k-point. */
export interface Densities extends DensityMatrices {
  /** The electrons. */
  readonly electrons: number;
  /** The Fermi level. */
  readonly chemicalPotential: number;
  /** With `kmesh`: P(R) = Σ w exp(−2πi k·R) P(k) and its kin, on the model's pattern. */
  readonly realSpace?: DensityMatrices<PeriodicMatrix>;
}

/** What {@linkcode solve} finds. */
export interface Solution extends Thermodynamics, Densities {
  /** The order of H. */
  readonly size: number;
  /** The temperature used. */
  readonly kT: number;
  /** With collinear spin: each spin's part, and N↑ − N↓. */
  readonly spin?: { readonly up: Densities; readonly down: Densities; readonly moment: number };
  /** Every spin at every k-point. */
  readonly channels: readonly ChannelSolution[];
  /** The method used. */
  readonly method: Method;
  /** Why that one, in a phrase. */
  readonly reason: string;
  /** The kernels used. */
  readonly backend: string;
  /** The workers or ranks used; 1 without any. */
  readonly workers: number;
  /** Selected inversions made, one for each pole and channel. */
  readonly selectedInversions: number;
  /** Inertia counts made. */
  readonly inertiaCounts: number;
  /** Symbolic analyses made in this call. */
  readonly analyses: number;
  /** The steps of the pole expansion's search for μ. */
  readonly history: PexsiResult["history"];
  /** Warnings, and what was done to the input. */
  readonly notes: readonly string[];
}
