import { assert, assertEquals } from "@std/assert";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";

const CHECKS = new URL("../testing/checks.ts", import.meta.url);
const leaks = { sanitizeOps: false, sanitizeResources: false };

function assertAgree(byRank: number[][]): void {
  for (const potentials of byRank) assertEquals(potentials, byRank[0]);
}

for (const [ranks, argument] of [[2, 1], [3, 1], [3, 3], [4, 2], [4, 4], [6, 6]]) {
  Deno.test(`${ranks} ranks, ${argument} per pole, keep the promise and agree`, leaks, async () => {
    assertAgree(await onWorkers<number[]>(CHECKS, "solvesAlike", { ranks, argument }));
  });
}

Deno.test("shifts are spread over the ranks", leaks, async () => {
  await onWorkers(CHECKS, "spectraAlike", { ranks: 3 });
});

Deno.test("block-sparse matrices go in and come out", leaks, async () => {
  await onWorkers(CHECKS, "solvesBlocks", { ranks: 4 });
});

Deno.test("an error on one group reaches all ranks, which can go on", leaks, async () => {
  await onWorkers(CHECKS, "failsTogether", { ranks: 3 });
});

Deno.test("a signal on one rank of a pole ends all ranks", leaks, async () => {
  await onWorkers(CHECKS, "stopsTogether", { ranks: 4 });
});

Deno.test("ranks share a pole only when its memory asks for it", leaks, async () => {
  const [[ample, scarce]] = await onWorkers<number[]>(CHECKS, "splitsByMemory", { ranks: 4 });
  assert(ample === 1 && scarce > 1, `${ample} and ${scarce} ranks per pole`);
});

Deno.test("the solver runs under MPI", { ignore: !hasMpi("openmpi") }, async () => {
  const options = { ranks: 2, flavor: "openmpi", argument: 1 } as const;
  assertAgree(await onMpi<number[]>(CHECKS, "solvesAlike", options));
});
