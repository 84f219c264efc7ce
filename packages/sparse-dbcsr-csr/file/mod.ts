/**
 * A versioned binary file for block-sparse matrices, which any number of ranks reads back.
 *
 * ```ts
 * import { BlockLayout, BlockMatrix } from "@fermikit/sparse-dbcsr-csr";
 * import { decodeBlockMatrix, encodeBlockMatrix } from "@fermikit/sparse-dbcsr-csr/files";
 * import { assertEquals } from "@std/assert";
 *
 * const bytes: number[] = [];
 * encodeBlockMatrix(BlockMatrix.identity(new BlockLayout([2, 1])), (chunk) => bytes.push(...chunk));
 * assertEquals([...decodeBlockMatrix(Uint8Array.from(bytes)).block(0, 0)!], [1, 0, 0, 1]);
 * ```
 *
 * @module
 */

export { type BlockFileOptions, decodeBlockMatrix } from "./decode.ts";
export { encodeBlockMatrix } from "./encode.ts";
export { loadBlockMatrix, saveBlockMatrix } from "./paths.ts";
