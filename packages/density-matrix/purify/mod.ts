/**
 * Linear-scaling density matrices of insulators and molecules, by purification on block-sparse
 * matrices.
 *
 * 1. Atoms are found from the pattern and grouped into compact blocks.
 * 2. A sparse inverse factor Z of the overlap makes the basis orthonormal.
 * 3. Lanczos steps bound the spectrum and recognize a metal.
 * 4. A coarse pass of second-order spectral projection (SP2) finds the gap.
 * 5. An accelerated pass, truncated as the gap and the tolerance allow, gives the projector.
 *
 * @module
 */

export { NoGapError, PurificationError } from "./errors.ts";

export type { PurifyChannel, PurifyProblem } from "./problem.ts";
export type { PurificationStep } from "./projector/run.ts";
export {
  type PurifiedChannel,
  purifyDensity,
  type PurifyOptions,
  type PurifyResult,
} from "./purify_density.ts";
