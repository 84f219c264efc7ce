import { assertEquals } from "@std/assert";
import { ProcessGrid } from "@fermikit/blacs-grid";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import fc from "fast-check";
import { Cases } from "./testing/cases.ts";
import { PROPERTIES } from "./testing/properties.ts";

const MODULE = new URL("./testing/properties.ts", import.meta.url);
const RANK_CHECKS = new URL("./testing/rank_checks.ts", import.meta.url);
const CLAIMS = Object.keys(PROPERTIES).length;

for (const [claim, check] of Object.entries(PROPERTIES)) {
  Deno.test(claim, () => {
    const holds = (seed: number): void => check(new Cases([new ProcessGrid()], seed));
    fc.assert(fc.property(fc.noBias(fc.noShrink(fc.nat())), holds), { seed: 4, numRuns: 30 });
  });
}

for (const [ranks, seeds] of [[2, 3], [3, 2], [4, 2], [6, 1]]) {
  Deno.test(`all of these hold on every grid of ${ranks} workers`, async () => {
    const checks = await onWorkers(MODULE, "checkAll", { ranks, argument: seeds });
    assertEquals(checks, Array(ranks).fill(seeds * CLAIMS));
  });
}

Deno.test("a fault on one rank is thrown on all", async () => {
  assertEquals(await onWorkers(RANK_CHECKS, "failTogether", { ranks: 3 }), [1, 1, 1]);
});

Deno.test("multiply() sums the products of several panels", async () => {
  assertEquals(await onWorkers(RANK_CHECKS, "multiplyInPanels", { ranks: 3 }), [2, 2, 2]);
});

for (const flavor of ["openmpi", "mpich"] as const) {
  Deno.test(`all of these hold under ${flavor}`, { ignore: !hasMpi(flavor) }, async () => {
    const checks = await onMpi(MODULE, "checkAll", { ranks: 2, flavor, argument: 1 });
    assertEquals(checks, [CLAIMS, CLAIMS]);
  });
}
