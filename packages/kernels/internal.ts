/**
 * What other fermikit packages need from this one. It is outside the compatibility promise.
 *
 * @module
 */

export { type EmbeddedWasm, instantiateWasm } from "./wasm/instantiate.ts";
export { largeArray, withHugePages } from "./native/huge_pages.ts";
