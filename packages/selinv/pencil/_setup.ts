import { type Communicator, ProcessGrid, type RunControls } from "@fermikit/blacs-grid";
import { loadKernels } from "@fermikit/kernels";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { type Analysis, analyze } from "../analysis/mod.ts";
import type { PencilOptions } from "../types.ts";
import { Plan } from "./_plan.ts";
import { Storage } from "./_storage.ts";

/** Wide enough for fast products, narrow enough that the diagonal blocks cost little. */
export const DEFAULT_BLOCK_SIZE = 64;
const MAX_BLOCK_SIZE = 1024;
const SYMMETRIES = [undefined, "hermitian", "symmetric", "general"];

/** Checks the options, and analyzes and lays out the pattern. Collective. */
export function planFor(
  pattern: CsrPattern,
  communicator: Communicator,
  options: PencilOptions & RunControls,
): { plan: Plan; analysis: Analysis } {
  const { blockSize = DEFAULT_BLOCK_SIZE, ordering, onProgress, signal } = options;
  if (!(Number.isInteger(blockSize) && blockSize >= 1 && blockSize <= MAX_BLOCK_SIZE)) {
    throw new RangeError(
      `Cannot use "blockSize" = ${blockSize}: pass an integer from 1 to ${MAX_BLOCK_SIZE}`,
    );
  }
  if (!SYMMETRIES.includes(options.symmetry)) {
    throw new RangeError(
      `Cannot assume the symmetry "${options.symmetry}": use hermitian, symmetric or general`,
    );
  }
  const kernels = loadKernels(options.backend);
  const grid = new ProcessGrid(communicator, { rows: options.gridRows });
  const analysis = options.analysis ??
    analyze(pattern, {
      ordering,
      communicator,
      ranksPerPole: communicator.size,
      onProgress,
      signal,
    });
  if (analysis.size !== pattern.rows) {
    throw new RangeError(
      `Cannot use an analysis of order ${analysis.size} for matrices of order ${pattern.rows}: ` +
        `analyze their own pattern`,
    );
  }
  const setting = { pattern, grid, kernels, storage: new Storage() };
  return { plan: new Plan(setting, analysis, blockSize), analysis };
}
