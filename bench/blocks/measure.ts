// Times our product, and prints JSON. Usage: measure.ts CASE BACKEND REPEATS [mpi]

import { ProcessGrid } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import { multiply, norm } from "@fermikit/sparse-dbcsr-csr";
import { CASES, factorsOf } from "./cases.ts";

const [name, backend, repeats, mpi] = Deno.args;
const world = mpi ? (await import("@fermikit/blacs-grid/mpi")).connectMpi() : undefined;
const grid = new ProcessGrid(world?.communicator), { communicator } = grid;
const [A, B] = factorsOf(CASES[name], grid);
const options = { threshold: CASES[name].threshold, backend: backend as BackendChoice };
const result = { seconds: Infinity, norm: 0 };
for (let repeat = 0; repeat < Number(repeats); repeat++) {
  communicator.barrier();
  const start = performance.now(), C = multiply(A, B, options);
  communicator.barrier();
  result.seconds = Math.min(result.seconds, (performance.now() - start) / 1000);
  result.norm = norm(C);
}
if (communicator.rank === 0) console.log(JSON.stringify(result));
world?.close();
