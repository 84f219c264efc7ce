/**
 * The stages of purification, for the other packages of fermikit. Outside the compatibility promise.
 *
 * @module
 */

export {
  type AlgebraOptions,
  type ProductOptions,
  TruncatedAlgebra,
  type TruncationNorm,
} from "./frame/algebra.ts";
export { Frame, type FrameOptions } from "./frame/frame.ts";
export { type Numbering, renumber } from "./frame/renumber.ts";
export { evenBlockSizes, purificationGrid, Tiling, type TilingOptions } from "./frame/tiling.ts";
export type { Filling } from "./projector/filling.ts";
export type { Gap } from "./projector/find_gap.ts";
export type { Interval } from "./projector/polynomials.ts";
export {
  occupiedProjectors,
  type Pencil,
  type ProjectorRequest,
  type Projectors,
} from "./projector/projectors.ts";
export type { PurificationStep, RunLimits } from "./projector/run.ts";
