import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";

const CHECKS = new URL("../testing/checks.ts", import.meta.url);
const UNSANITIZED = { sanitizeOps: false, sanitizeResources: false };

const GRIDS = [
  { rows: 1, columns: 2, checks: ["pencils", "counts", "zeroDiagonals"] },
  { rows: 3, columns: 1, checks: ["pencils", "counts", "tinyProblems"] },
  { rows: 2, columns: 2, checks: ["pencils", "counts", "zeroDiagonals"] },
  { rows: 2, columns: 3, checks: ["pencils", "tinyProblems"] },
];

for (const { rows, columns, checks } of GRIDS) {
  Deno.test(`a ${rows}×${columns} grid matches dense algebra`, UNSANITIZED, async () => {
    const options = { ranks: rows * columns, argument: { gridRows: rows, blockSize: 3 + columns } };
    for (const check of checks) await onWorkers(CHECKS, check, options);
  });
}

Deno.test("shared fronts of many tiles are inverted", UNSANITIZED, async () => {
  for (const ranks of [2, 4]) await onWorkers(CHECKS, "largeFronts", { ranks, argument: {} });
});

Deno.test("two MPI processes match dense algebra", { ignore: !hasMpi("openmpi") }, async () => {
  await onMpi(CHECKS, "pencils", { ranks: 2, flavor: "openmpi", argument: { blockSize: 8 } });
});
