/**
 * What other fermikit packages need from this one. It is outside the compatibility promise.
 *
 * @module
 */

export { checkChoice, checkFlag, type Flag } from "./choice.ts";
export { type EmbeddedWasm, instantiateWasm } from "./wasm/instantiate.ts";
export { alignedArray, largeArray, withHugePages } from "./native/huge_pages.ts";
