import { assertEquals } from "@std/assert";
import { ProcessGrid } from "@fermikit/blacs-grid";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import fc from "fast-check";
import { Cases } from "./testing/cases.ts";
import { PROPERTIES } from "./testing/properties.ts";

const MODULE = new URL("./testing/properties.ts", import.meta.url);
const CLAIMS = Object.keys(PROPERTIES).length;

for (const [claim, check] of Object.entries(PROPERTIES)) {
  Deno.test(claim, () => {
    const holds = (seed: number): void => check(new Cases([new ProcessGrid()], seed));
    fc.assert(fc.property(fc.noBias(fc.noShrink(fc.nat())), holds), { seed: 4, numRuns: 30 });
  });
}

for (const [ranks, seeds] of [[2, 5], [3, 3], [4, 4], [6, 2]]) {
  Deno.test(`all of these hold on every grid of ${ranks} workers`, async () => {
    const checks = await onWorkers(MODULE, "checkAll", { ranks, argument: seeds });
    assertEquals(checks, Array(ranks).fill(seeds * CLAIMS));
  });
}

for (const flavor of ["openmpi", "mpich"] as const) {
  Deno.test(`all of these hold under ${flavor}`, { ignore: !hasMpi(flavor) }, async () => {
    const checks = await onMpi(MODULE, "checkAll", { ranks: 2, flavor, argument: 2 });
    assertEquals(checks, [2 * CLAIMS, 2 * CLAIMS]);
  });
}
