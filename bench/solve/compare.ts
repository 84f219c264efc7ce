// Whole solves at tolerance 1e-6, from a cold start, beside one factorisation by MUMPS.

import { caseFiles, chosenCases, runMumps } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { worstError } from "../_errors.ts";
import { solveCase } from "../_solver.ts";

const TOLERANCE = 1e-6;

export async function* compare(args: readonly string[]): AsyncIterable<Comparison> {
  for (const each of chosenCases(args)) {
    const files = await caseFiles(each),
      { seconds: mumps } = await runMumps(files),
      gapped = each.cell === "silicon";
    for (
      const [backend, target] of [["native", gapped ? 10 : 16], ["wasm", gapped ? 26 : 45]] as const
    ) {
      const options = { method: "pexsi", tolerance: TOLERANCE, backend },
        name = `${each.name}, ${backend}`;
      const solved = await solveCase(files, { ...options, workers: 2 }),
        ours = solved.seconds.solve;
      yield {
        name: `${name}: solve, ${solved.selectedInversions} inversions`,
        ours,
        peer: mumps,
        peerName: "MUMPS's factor",
        unit: "s",
        target,
      };
      yield await worstError(name, { solved, files, tolerance: TOLERANCE });
      if (backend === "wasm" || each.shuffled) continue;
      const alone = await solveCase(files, { ...options, workers: 1 });
      yield {
        name: `${name}: two workers`,
        ours,
        peer: alone.seconds.solve,
        peerName: "one",
        unit: "s",
        target: 1 / 1.8,
      };
    }
  }
}
