// The checks that every rank runs, on workers or under MPI.

import type { Communicator } from "@fermikit/blacs-grid";
import { type BackendChoice, hasNativeKernels } from "@fermikit/kernels";
import { EIGEN_CHECKS } from "./eigen_checks.ts";
import { FACTOR_CHECKS } from "./factor_checks.ts";
import { FILE_CHECKS } from "./file_checks.ts";
import { MATRIX_CHECKS } from "./matrix_checks.ts";
import { PRODUCT_CHECKS } from "./product_checks.ts";
import { Setting } from "./setting.ts";

export const CHECKS = {
  ...MATRIX_CHECKS,
  ...PRODUCT_CHECKS,
  ...FACTOR_CHECKS,
  ...EIGEN_CHECKS,
  ...FILE_CHECKS,
};

export interface Selection {
  readonly names: readonly string[];
  readonly gridRows: number;
  /** By default the two scalars take different back ends, in an order that varies with the grid. */
  readonly backend?: BackendChoice;
}

/** Runs checks for both scalars, and returns how many ran. */
export function runChecks(communicator: Communicator, selection: Selection): number {
  let count = 0;
  for (const name of selection.names) {
    for (const [index, scalar] of (["real", "complex"] as const).entries()) {
      const native = hasNativeKernels() && (index + selection.gridRows) % 2 === 0;
      const backend = selection.backend ?? (native ? "native" : "wasm");
      const seed = communicator.size + index;
      CHECKS[name](new Setting(communicator, selection.gridRows, scalar, backend, seed));
      count++;
    }
  }
  return count;
}
