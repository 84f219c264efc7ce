import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import type { Analysis, AnalyzeOptions } from "@fermikit/selinv";
import type { CsrMatrix, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Occupancy } from "./checks/request.ts";
import type { LevelSums } from "./statistics/level_sums.ts";

/** A matrix that every rank has whole, or one whose rows are spread over the solver's ranks. */
export type PexsiMatrix = CsrMatrix | DistributedCsr;

/** One eigenproblem H c = ε S c: a spin, a k-point, or all there is. */
export interface Channel<M = CsrMatrix> {
  /** H, real symmetric or complex Hermitian, with both triangles. */
  readonly hamiltonian: M;
  /** S, positive definite. Default: the identity. */
  readonly overlap?: M;
  /** The weight of its k-point, above 0. Default 1. */
  readonly weight?: number;
}

/** Channels of one size that share a chemical potential. */
export interface System<M = CsrMatrix> {
  /** At least one. Their patterns and scalars may differ. */
  readonly channels: readonly Channel<M>[];
  /** The electrons that a level holds. Default 2; give 1 for collinear spins and spinors. */
  readonly spinDegeneracy?: number;
}

/** A system, its temperature, and its electrons or chemical potential. */
export interface PexsiProblem<M = CsrMatrix> extends System<M>, Occupancy {}

/** What stays the same over the life of a solver. */
export interface PexsiSolverOptions {
  /** The ranks that solve together. Default: this one alone. */
  readonly communicator?: Communicator;
  /** The dense kernels. Default `"auto"`. */
  readonly backend?: BackendChoice;
  /** The ranks that share one factor, a divisor of all. Default: the fewest whose memory will do. */
  readonly ranksPerPole?: number | "auto";
  /** Bytes per rank. A problem that needs more is refused. Without it, 4 GiB guides the choices. */
  readonly memoryLimit?: number;
  /** The fill-reducing ordering. Default: the one with the fewest flops. */
  readonly ordering?: AnalyzeOptions["ordering"];
  /** A ready analysis of the first system's pattern, diagonal included. */
  readonly analysis?: Analysis;
}

/** The matrices that a solve can return. */
export type MatrixName = "density" | "energyDensity" | "freeEnergyDensity" | "dDensityDT";

/** The options of one solve. A wrong hint costs time, never accuracy. */
export interface PexsiOptions extends RunControls {
  /** The error allowed in each level's occupation. Default 1e-8. */
  readonly tolerance?: number;
  /** Default: all but `"dDensityDT"`. With none, no inverse is kept. */
  readonly matrices?: readonly MatrixName[];
  /** With whole matrices as input, the one rank that gets the results. Default: every rank. */
  readonly root?: number;
  /** A hint: where μ is. Default: where it was in the last solve. */
  readonly guess?: number;
  /** A hint: two energies that μ lies between. */
  readonly bracket?: readonly [number, number];
  /** A hint: the gap is at least this wide. */
  readonly gap?: number;
  /** The number of poles, in place of the fewest. Too few for the tolerance are an error. */
  readonly poles?: number;
  /** The most sweeps over new poles. Default 12; one is the rule. */
  readonly maxIterations?: number;
}

/** The results of one channel. Matrices include the spin degeneracy g but not the weight. */
export interface ChannelResult<M = CsrMatrix> {
  /** Its share of the electrons, weight included. */
  readonly electrons: number;
  /** P = g Σ f(ε) c c†. */
  readonly density?: M;
  /** g Σ ε f(ε) c c†. */
  readonly energyDensity?: M;
  /** −g kT Σ ln(1 + exp((μ − ε) / kT)) c c†. */
  readonly freeEnergyDensity?: M;
  /** ∂P/∂(kT) at fixed μ. */
  readonly dDensityDT?: M;
}

/** What inertia counts tell about μ at a finite temperature. */
export interface Bracket {
  /** A proven lower bound on μ. */
  readonly lower: number;
  /** A proven upper bound on μ. */
  readonly upper: number;
  /** The estimated μ with 0.1 electrons fewer. */
  readonly lowerEdge: number;
  /** The estimated μ with 0.1 electrons more. The edges lie far apart across a gap. */
  readonly upperEdge: number;
  /** The shifts at which the count is known, rising. */
  readonly shifts: Float64Array;
  /** The estimated N(μ) at each shift. */
  readonly electrons: Float64Array;
}

/** One step of the search for μ. */
export interface SearchStep {
  /** An inertia count, or a sweep over poles. */
  readonly stage: "inertia" | "poles";
  /** The shift of the count, or the μ that the sweep arrived at. */
  readonly chemicalPotential: number;
  /** The electrons there; for a count, at zero temperature. */
  readonly electrons: number;
  /** ∂N/∂μ, after a sweep. */
  readonly dElectronsDMu?: number;
}

/** The outcome of a solve. Its numbers are the same on all ranks. */
export interface PexsiResult<M = CsrMatrix> extends LevelSums {
  /** The chemical potential μ. */
  readonly chemicalPotential: number;
  /** μ extrapolated to kT = 0 along a parabola. */
  readonly zeroTemperatureChemicalPotential: number;
  /** In the order of the problem's channels. Matrices lie on the union of all their patterns. */
  readonly channels: ChannelResult<M>[];
  /** Where the counts placed μ. */
  readonly bracket: Bracket;
  /** The counts and sweeps, in order. */
  readonly history: SearchStep[];
  /** The poles of the expansion; each stands for a conjugate pair. */
  readonly poles: number;
  /** Per channel. More than `poles` only if inverses did not fit in memory or needed stricter pivots. */
  readonly selectedInversions: number;
  /** The shifts at which the levels of all channels were counted. */
  readonly inertiaCounts: number;
  /** The symbolic analyses made by this call: 1, or 0 when the pattern was known. */
  readonly analyses: number;
  /** The ranks that shared one factor. */
  readonly ranksPerPole: number;
  /** The dense kernels used. */
  readonly backend: "wasm" | "native";
  /** Warnings. */
  readonly notes: string[];
}
