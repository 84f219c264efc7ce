/**
 * The MPI transport, for Open MPI and MPICH. It needs Deno, with `--allow-ffi` and `--allow-env`.
 *
 * @example Run with `mpirun -n 4 deno run -A program.ts`
 * ```ts ignore
 * import { connectMpi } from "@fermikit/blacs-grid/mpi";
 *
 * const world = connectMpi();
 * try {
 *   const total = await world.run((ranks) => ranks.allReduceNumber(ranks.rank, "sum"));
 *   if (world.communicator.rank === 0) console.log(total);
 * } finally {
 *   world.close();
 * }
 * ```
 *
 * @module
 */

export { connectMpi, type MpiWorld } from "./world.ts";
