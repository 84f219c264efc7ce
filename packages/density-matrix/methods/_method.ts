// What the three methods have in common.

import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import type { MatrixName } from "@fermikit/pexsi";
import type { DensityMatrices, Solution, Thermodynamics } from "../solution.ts";

export interface MethodOptions extends RunControls {
  readonly communicator: Communicator;
  readonly backend?: BackendChoice;
  readonly tolerance: number;
  readonly matrices: readonly MatrixName[];
}

/** The result for channels that share one μ. Only rank 0 has the matrices. */
export interface MethodResult
  extends
    Thermodynamics,
    Partial<Pick<Solution, "selectedInversions" | "inertiaCounts" | "history">> {
  /** Electrons include the weight; matrices do not. */
  readonly channels: readonly (DensityMatrices & { readonly electrons: number })[];
  readonly backend: string;
  readonly notes: readonly string[];
}
