// How time and memory grow with the length of a nanotube, and what the smallest problem costs.

import { repositoryPath } from "@testing/resources.ts";
import { caseFiles } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { denoScript, run, scratchPath } from "../_measure.ts";
import { solveCase, type Solved } from "../_solver.ts";

async function solveTube(cells: number): Promise<Solved> {
  const files = await caseFiles({ name: "tube", cell: "nanotube", supercell: `${cells}x1x1` });
  return await solveCase(files, { method: "pexsi", tolerance: 1e-6, workers: 2 });
}

async function wallSeconds(command: readonly string[]): Promise<number> {
  let best = Infinity;
  for (let repeat = 0; repeat < 5; repeat++) {
    const start = performance.now();
    await run(command);
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

export async function* compare(): AsyncIterable<Comparison> {
  const { hamiltonian, overlap } = await caseFiles({
    name: "small",
    cell: "square",
    supercell: "10x10x1",
  });
  await Deno.writeTextFile(scratchPath("empty.ts"), "");
  const bare = await wallSeconds(denoScript(scratchPath("empty.ts")));
  for (const method of ["auto", "pexsi"]) {
    const ours = await wallSeconds(
      denoScript(
        repositoryPath("apps/solver/main.ts"),
        "solve",
        hamiltonian,
        overlap,
        `--method=${method}`,
      ),
    );
    yield {
      name: `100 orbitals, ${method}: command to answer`,
      ours,
      peer: bare,
      peerName: "Deno's own start",
      unit: "s",
      target: 1 + 0.5 / bare,
    };
  }

  const short = await solveTube(100),
    long = await solveTube(1000),
    shared = { peerName: "100 cells", target: 12 };
  yield {
    name: "nanotube, 1000 cells: time",
    ours: long.seconds.solve,
    peer: short.seconds.solve,
    unit: "s",
    ...shared,
  };
  yield {
    name: "nanotube, 1000 cells: memory",
    ours: long.peakMegabytes,
    peer: short.peakMegabytes,
    unit: "MB",
    ...shared,
  };
}
