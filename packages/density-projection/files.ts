/**
 * Finds the basis sets that Ergo installs.
 *
 * @module
 */

export { findBasisFile, type FindBasisOptions } from "./formats/find_basis_file.ts";
