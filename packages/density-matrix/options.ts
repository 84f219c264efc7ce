import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import type { MatrixName, PexsiOptions } from "@fermikit/pexsi";
import type { AnalyzeOptions } from "@fermikit/selinv";

/** Pole expansion with selected inversion, dense diagonalisation, or purification. */
export type Method = "pexsi" | "diagonalize" | "purify";

/** Where and with what a solver works. */
export interface SolverOptions {
  /** Workers to start; `"auto"` takes the cores if the work is worth it. Default 0: this thread. */
  readonly workers?: number | "auto";
  /** Ranks that all make the same calls, as under MPI. Only rank 0 gets the matrices. */
  readonly communicator?: Communicator;
  /** Default `"auto"`: the system's BLAS if it loads, else WebAssembly. */
  readonly backend?: BackendChoice;
  /** Ranks that share one pole. Default `"auto"`: as few as the memory allows. */
  readonly ranksPerPole?: number | "auto";
  /** Bytes that this process and its workers may take. Default 16 GB. */
  readonly memoryLimit?: number;
  /** The fill-reducing ordering. Default `"auto"`. */
  readonly ordering?: AnalyzeOptions["ordering"];
}

/** What to compute, and how well. */
export interface SolveOptions extends RunControls {
  /** Default `"auto"`: the one that the symbolic analysis says is cheapest. */
  readonly method?: Method | "auto";
  /** The largest error in any level's occupation. Default 1e-8. */
  readonly tolerance?: number;
  /** The matrices to return. Default: all but `"dDensityDT"`. An empty list keeps none. */
  readonly matrices?: readonly MatrixName[];
  /** Hints and limits for the pole expansion. A wrong hint costs time, never accuracy. */
  readonly pexsi?: Pick<PexsiOptions, "guess" | "poles" | "gap" | "bracket" | "maxIterations">;
}
