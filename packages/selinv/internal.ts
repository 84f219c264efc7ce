/**
 * What sibling packages need and users do not. It is outside the compatibility promise.
 *
 * @module
 */

export { indistinguishableRows, localityOrder, type RowGroups } from "./analysis/mod.ts";
export { pencilPattern } from "./matrices/_rows.ts";
