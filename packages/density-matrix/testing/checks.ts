import type { Communicator } from "@fermikit/blacs-grid";
import { assertEquals } from "@std/assert";
import { Solver } from "../mod.ts";
import { assertPromise, randomMatrices } from "./promise.ts";

/** One channel on all ranks, and three on groups of them. */
export async function everyMethodKeepsThePromise(communicator: Communicator): Promise<void> {
  const solver = new Solver({ communicator });
  for (const weights of [[1], [0.5, 0.3, 0.2]]) {
    const kPoints = weights.map((weight, seed) => ({
      ...randomMatrices(70, { seed, complex: seed === 1, gap: true }),
      weight,
    }));
    for (const method of ["pexsi", "diagonalize", "purify"] as const) {
      const solution = await solver.solve({ kPoints, electrons: 70, kT: 0.01 }, { method });
      if (communicator.rank === 0) assertPromise(solution, kPoints, { electrons: 70 });
      else assertEquals(solution.channels[0].density, undefined);
      assertEquals(new Set(communicator.allGatherValue(solution.bandEnergy)).size, 1);
    }
  }
}
