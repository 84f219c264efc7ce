/**
 * Ordering and symbolic analysis: all that depends on a matrix's pattern alone.
 *
 * @module
 */

export { analyze } from "./analyze.ts";
export { indistinguishableRows } from "./compression.ts";
export { localityOrder } from "./locality.ts";
export type { Amalgamation, Analysis, AnalyzeOptions, OrderingMethod, RowGroups } from "./types.ts";
