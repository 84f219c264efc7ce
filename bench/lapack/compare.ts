// The pole expansion beside LAPACK's dense solver, both on two cores. This takes about ten minutes.

import { PYTHON, repositoryPath } from "@testing/resources.ts";
import { caseFiles } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { runJson, scratchPath } from "../_measure.ts";
import { solveCase } from "../_solver.ts";
import { plotTimes, type Timing } from "./_plot.ts";

/** The ratio that we aim for, by the number of nanotube cells. */
const TARGETS: Readonly<Record<string, number>> = { 100: 1 / 3, 200: 1 / 10 };

export async function* compare(args: readonly string[]): AsyncIterable<Comparison> {
  const timings: Timing[] = [];
  for (const cells of args.length > 0 ? args : ["12", "25", "50", "100", "200"]) {
    const files = await caseFiles({ name: "tube", cell: "nanotube", supercell: `${cells}x1x1` });
    const { seconds, size } = await solveCase(files, {
      method: "pexsi",
      tolerance: 1e-6,
      backend: "native",
      workers: 2,
    });
    const peer = await runJson<{ seconds: number }>(
      [
        PYTHON,
        repositoryPath("bench/tools/dense_solve.py"),
        files.hamiltonian,
        files.overlap,
        `${files.exact.electrons}`,
      ],
      { OPENBLAS_NUM_THREADS: "2", OMP_NUM_THREADS: "2" },
    );
    timings.push({ size, ours: seconds.solve, peer: peer.seconds });
    yield {
      name: `nanotube, ${size} orbitals`,
      ours: seconds.solve,
      peer: peer.seconds,
      peerName: "dsygvd and P",
      unit: "s",
      target: TARGETS[cells],
    };
  }
  const picture = scratchPath("time-against-size.svg");
  await Deno.writeTextFile(picture, plotTimes(timings));
  console.error(`The plot is in ${picture}`);
}
