// Under MPI, the most memory that a rank takes for an operation, messages included, and the size of
// all operands and results, in megabytes: memory.ts OPERATION SIZE.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { connectMpi } from "@fermikit/blacs-grid/mpi";
import { OPERATIONS, runOperation } from "../../packages/dense-fm/testing/memory.ts";
import { peakMegabytes } from "../_measure.ts";

const operation = Deno.args[0], size = Number(Deno.args[1]);
const world = connectMpi();
await world.run((communicator) => {
  const grid = new ProcessGrid(communicator), [operands, results] = OPERATIONS[operation];
  const all = (operands + results) * 8 * size ** 2 / 1e6;
  // The runtime and its compiled code are what a smaller run takes beside its matrices.
  runOperation(grid, { operation, size: size / 4 });
  const before = peakMegabytes() - all / 16 / communicator.size;
  runOperation(grid, { operation, size });
  const most = communicator.allReduceNumber(peakMegabytes() - before, "max");
  if (communicator.rank === 0) console.log(JSON.stringify({ most, all }));
});
world.close();
