// A square lattice of a million orbitals at tolerance 1e-6, on two workers.

import { caseFiles, runMumps } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { worstError } from "../_errors.ts";
import { solveCase } from "../_solver.ts";

export async function* compare(): AsyncIterable<Comparison> {
  const files = await caseFiles({ name: "million", cell: "square", supercell: "1000x1000x1" });
  const solved = await solveCase(files, { tolerance: 1e-6, workers: 2 }),
    name = "a million orbitals";
  yield await worstError(name, { solved, files, tolerance: 1e-6 });
  yield {
    name: `${name}: peak memory`,
    ours: solved.peakMegabytes,
    peer: 12_000,
    peerName: "the limit",
    unit: "MB",
    target: 1,
  };
  const { seconds } = await runMumps(files);
  yield {
    name: `${name}: solve`,
    ours: solved.seconds.solve,
    peer: seconds,
    peerName: "MUMPS's factor",
    unit: "s",
    target: 20,
  };
}
