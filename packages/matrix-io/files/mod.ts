/**
 * The part of matrix-io that touches the file system, under Deno or Node: reading paths and
 * folders, reading a rank's own rows, and writing files that appear whole or not at all.
 *
 * @module
 */

export { openFile } from "./open_file.ts";
export { describeFile, readMatrixFile, readSystemFiles, type SystemPaths } from "./read_files.ts";
export { type FileContent, OutputFiles, writeMatrixFile } from "./output_files.ts";
export { readRows } from "./read_rows.ts";
