// Purification of silicon wires: its error, its growth with length, and what shuffling costs.

import { caseFiles } from "../_cases.ts";
import type { Comparison } from "../_comparison.ts";
import { worstError } from "../_errors.ts";
import { solveCase } from "../_solver.ts";

const TOLERANCE = 1e-5;

async function purifyWire(cells: number, shuffled = false) {
  const supercell = `${cells}x2x2`, name = `silicon ${supercell}${shuffled ? ", shuffled" : ""}`;
  const files = await caseFiles({ name, cell: "silicon", supercell, shuffled });
  const solved = await solveCase(files, { method: "purify", tolerance: TOLERANCE, workers: 1 });
  const error = await worstError(name, { solved, files, tolerance: TOLERANCE });
  return { name, error, seconds: solved.seconds.solve, megabytes: solved.peakMegabytes };
}

export async function* compare(): AsyncIterable<Comparison> {
  const short = await purifyWire(100), peerName = short.name;
  yield short.error;

  const shuffled = await purifyWire(100, true);
  yield shuffled.error;
  yield {
    name: `${shuffled.name}: time`,
    ours: shuffled.seconds,
    peer: short.seconds,
    peerName,
    unit: "s",
    target: 1.2,
  };

  const long = await purifyWire(1000);
  yield long.error;
  yield {
    name: `${long.name}: time`,
    ours: long.seconds,
    peer: short.seconds,
    peerName,
    unit: "s",
    target: 13,
  };
  yield {
    name: `${long.name}: memory`,
    ours: long.megabytes,
    peer: short.megabytes,
    peerName,
    unit: "MB",
    target: 13,
  };
}
