import type { Communicator } from "@fermikit/blacs-grid";
import { analyze } from "../analyze.ts";
import type { Analysis } from "../types.ts";
import { lattice, shuffled } from "./patterns.ts";

/** Analyses of a square, a wire and a single site. */
export function analyzeSamples(communicator?: Communicator): Analysis[] {
  return [[40, 40], [200, 2], [1]].map((sides) =>
    analyze(shuffled(lattice(sides, { radius: 1.5 })), { communicator })
  );
}
