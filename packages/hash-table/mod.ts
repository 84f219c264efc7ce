/**
 * Hash tables with 64-bit integer keys: open addressing, linear probing, and the hash
 * (k·p) mod n. {@linkcode IntegerTable} keeps 32-bit integers in one typed array, and
 * {@linkcode ObjectTable} keeps any values.
 *
 * ```ts
 * import { IntegerTable } from "@fermikit/hash-table";
 * import { assertEquals } from "@std/assert";
 *
 * const blocks = new IntegerTable().set(47296 * 2 ** 32 + 61356, 7);
 * assertEquals(blocks.get(47296 * 2 ** 32 + 61356), 7);
 * ```
 *
 * @module
 */

export { IntegerTable, type TableOptions, type TableStatus } from "./integer_table.ts";
export type { Key } from "./key.ts";
export { ObjectTable } from "./object_table.ts";
