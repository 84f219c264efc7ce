/**
 * The byte and text readers, for the other fermikit packages. This entry point is outside the
 * compatibility promise.
 *
 * @module
 */

export { readBytes } from "./bytes/with_bytes.ts";
export { FormatError } from "./format_error.ts";
export { readText } from "./text/read_text.ts";
export type { TextReader } from "./text/text_reader.ts";
export type { Source } from "./bytes/source.ts";
