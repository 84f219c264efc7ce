// `--method auto` beside the fastest of the methods that finish in reasonable time.

import { caseFiles, CASES } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { solveCase } from "../_solver.ts";

/** Past this order diagonalisation takes minutes: see the topic `lapack`. */
const LARGEST_DENSE = 5000;

export async function* compare(args: readonly string[]): AsyncIterable<Comparison> {
  for (const each of CASES.filter(({ name }) => args.length === 0 || args.includes(name))) {
    const files = await caseFiles(each), auto = await solveCase(files, {});
    const methods = [
      "pexsi",
      ...files.exact.size <= LARGEST_DENSE ? ["diagonalize"] : [],
      ...each.cell === "silicon" ? ["purify"] : [],
    ];
    for (const method of methods) {
      const { seconds } = await solveCase(files, { method });
      yield {
        name: `${each.name}: auto takes ${auto.method}`,
        ours: auto.seconds.solve,
        peer: seconds.solve,
        peerName: method,
        unit: "s",
        target: 1.3,
      };
    }
  }
}
