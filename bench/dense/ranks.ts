// Times one operation under MPI on a 1×P grid: ranks.ts OPERATION SIZE REPEATS.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { connectMpi } from "@fermikit/blacs-grid/mpi";
import { inputOf, type OperationName, secondsOf } from "./_operations.ts";

const name = Deno.args[0] as OperationName, [size, repeats] = Deno.args.slice(1).map(Number);
const world = connectMpi();
await world.run((communicator) => {
  const grid = new ProcessGrid(communicator, { rows: 1 });
  const seconds = secondsOf(name, inputOf(name, size, { grid, backend: "native" }), repeats);
  if (communicator.rank === 0) console.log(seconds);
});
world.close();
