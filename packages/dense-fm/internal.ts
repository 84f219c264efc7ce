/**
 * What other fermikit packages share with this one. It is outside the compatibility promise.
 *
 * @module
 */

export { readFromRoot, writeFromRoot } from "./files/_on_root.ts";
export type { ByteSource } from "./files/decode.ts";
export { runEnd } from "./matrix/_windows.ts";
