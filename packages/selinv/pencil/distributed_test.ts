import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";

const CHECKS = new URL("../testing/checks.ts", import.meta.url);
const UNSANITIZED = { sanitizeOps: false, sanitizeResources: false };

for (const [rows, columns] of [[1, 2], [3, 1], [2, 2], [2, 3]]) {
  Deno.test(`a ${rows}×${columns} grid matches dense algebra`, UNSANITIZED, async () => {
    const argument = { gridRows: rows, blockSize: rows + columns };
    await onWorkers(CHECKS, "smallMatrices", { ranks: rows * columns, argument });
  });
}

Deno.test("shared fronts of many tiles are inverted", UNSANITIZED, async () => {
  for (const ranks of [2, 4]) await onWorkers(CHECKS, "largeFronts", { ranks, argument: {} });
});

Deno.test("two MPI processes match dense algebra", { ignore: !hasMpi("openmpi") }, async () => {
  await onMpi(CHECKS, "pencils", { ranks: 2, flavor: "openmpi", argument: { blockSize: 8 } });
});
