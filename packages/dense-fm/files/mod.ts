/**
 * Binary and text files of dense matrices, which any grid reads back. Rank 0 does the reading and
 * writing, a panel at a time.
 *
 * @example Through memory
 * ```ts
 * import { DenseMatrix } from "@fermikit/dense-fm";
 * import { decodeMatrix, encodeMatrix } from "@fermikit/dense-fm/files";
 * import { assertEquals } from "@std/assert";
 *
 * const bytes: number[] = [];
 * encodeMatrix(DenseMatrix.from([[1, 2]]), (chunk) => bytes.push(...chunk), { format: "text" });
 * assertEquals(decodeMatrix(Uint8Array.from(bytes)).get(0, 1).re, 2);
 * ```
 *
 * @module
 */

export { type ByteSource, decodeMatrix, type DecodeOptions } from "./decode.ts";
export { encodeMatrix, type EncodeOptions } from "./encode.ts";
export { loadMatrix, saveMatrix } from "./paths.ts";
