/**
 * Ranks that exchange arrays, on one thread, on workers or under MPI, with the two-dimensional
 * process grid and block-cyclic index maps that distributed matrices stand on.
 *
 * @example A program is written once, against the communicator
 * ```ts
 * import { BlockCyclicMap, type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
 * import { assertEquals } from "@std/assert";
 *
 * function sumOfIndices(communicator: Communicator, size: number): number {
 *   const map = new BlockCyclicMap(size, { blockSize: 8, ranks: communicator.size });
 *   const mine = map.globalIndices(communicator.rank).reduce((sum, index) => sum + index, 0);
 *   return communicator.allReduceNumber(mine, "sum");
 * }
 * assertEquals(sumOfIndices(serialCommunicator(), 100), 4950);
 * ```
 *
 * @module
 */

export { BlockCyclicMap, type BlockCyclicOptions } from "./block_cyclic_map.ts";
export type { Communicator, NumericArray, NumericArrayType, Reduction } from "./communicator.ts";
export type { ErrorClass, ErrorOptions } from "./messaging/failure.ts";
export { type GridShape, ProcessGrid } from "./process_grid.ts";
export type { Progress, RunControls } from "./progress.ts";
export { serialCommunicator } from "./serial.ts";
export { together } from "./together.ts";
export { type RankContext, type RankPrograms, serveRanks } from "./workers/serve_ranks.ts";
export { WorkerPool } from "./workers/worker_pool.ts";
