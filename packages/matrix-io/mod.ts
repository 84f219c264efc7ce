/**
 * Reads Hamiltonians and overlaps as electronic-structure programs write them, recognized by
 * content, and writes matrices back. Periodic models come with Bloch sums, k-meshes and supercells.
 * This entry point works on bytes, Blobs and streams; `@fermikit/matrix-io/files` takes paths.
 *
 * @example From a cell to the matrices of a k-mesh
 * ```ts
 * import { readSystem, sampleSystem } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const chain = "# orbitals 1\n# electrons 1\n0 0 0 0 0 0 1\n1 0 0 0 0 -1 0\n";
 * const system = await readSystem({ hamiltonian: new Blob([chain]) });
 * const { points } = sampleSystem(system, { kmesh: [2, 1, 1] });
 * assertEquals(points.map(({ hamiltonians: [H] }) => H.values[0]), [-2, 2]);
 * ```
 *
 * @module
 */

export type { Bytes, ChunkSource, NamedBytes, Source } from "./bytes/source.ts";
export { FormatError, type Place } from "./format_error.ts";
export { blochSum } from "./periodic/bloch_sum.ts";
export { gammaMesh } from "./periodic/gamma_mesh.ts";
export { tileSupercell } from "./periodic/tile_supercell.ts";
export { type RealSpaceOptions, toRealSpace } from "./periodic/to_real_space.ts";
export { describeMatrix } from "./system/describe_matrix.ts";
export { type MatrixFile, readMatrix, type ReadMatrixOptions } from "./system/read_matrix.ts";
export { readSystem, type SystemSources } from "./system/read_system.ts";
export { type SampledSystem, type SampleOptions, sampleSystem } from "./system/sample_system.ts";
export type {
  CellImage,
  Description,
  FileFacts,
  FormatName,
  KPoint,
  Layout,
  Operators,
  PeriodicMatrix,
  ReadOptions,
  SpinKind,
  System,
  Triple,
  WeightedPoint,
} from "./types.ts";
export { convertEnergy, type EnergyUnit } from "./units.ts";
export {
  OUTPUT_FORMATS,
  type OutputFormat,
  outputFormatOf,
  writeMatrix,
  type WriteOptions,
} from "./write/write_matrix.ts";
export { writePeriodicMatrix } from "./write/write_periodic_matrix.ts";
