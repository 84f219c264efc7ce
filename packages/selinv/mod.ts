/**
 * Sparse factorization, inertia and selected inversion: the entries of (H − zS)⁻¹ on the pattern
 * of H and S, at about three times the cost of the factorization, on one rank or a grid of them.
 *
 * {@linkcode selectedInverse}, {@linkcode inertia} and {@linkcode factorize} do one job in one
 * call. A {@linkcode Pencil} keeps the analysis and the memory for many shifts.
 *
 * @module
 */

export {
  type Amalgamation,
  type Analysis,
  analyze,
  type AnalyzeOptions,
  type OrderingMethod,
} from "./analysis/mod.ts";
export { PivotError, SingularMatrixError } from "./errors.ts";
export { type Cost, type CostOptions, estimateCost } from "./estimate_cost.ts";
export { factorize } from "./factorize.ts";
export { inertia, type InertiaCounts, type InertiaOptions } from "./inertia.ts";
export { Pencil } from "./pencil/pencil.ts";
export { type SelectedInverse, selectedInverse } from "./selected_inverse.ts";
export type * from "./types.ts";
