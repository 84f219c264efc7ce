// The accuracy promise against the sum over k-points, on shuffled input at the default tolerance.

import { caseFiles, CASES } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { worstError } from "../_errors.ts";
import { solveCase } from "../_solver.ts";

const ALL = [...CASES, { name: "aluminium", cell: "aluminium", supercell: "6x6x6" }];

export async function* compare(args: readonly string[]): AsyncIterable<Comparison> {
  for (const each of ALL.filter(({ name }) => args.length === 0 || args.includes(name))) {
    for (const kelvin of [300, 3000]) {
      const files = await caseFiles({ ...each, kelvin, shuffled: true });
      for (const backend of ["native", "wasm"]) {
        const solved = await solveCase(files, { method: "pexsi", backend, temperature: kelvin });
        const name =
          `${each.name}, ${kelvin} K, ${backend}, ${solved.selectedInversions} inversions`;
        yield await worstError(name, { solved, files, tolerance: 1e-8, kelvin });
      }
    }
  }
}
