import { serialCommunicator } from "@fermikit/blacs-grid";
import { hasNativeKernels } from "@fermikit/kernels";
import { assertEquals, assertLess } from "@std/assert";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import { CHECKS, runChecks } from "./testing/checks.ts";
import { OPERATIONS } from "./testing/memory.ts";

const MODULE = new URL("./testing/checks.ts", import.meta.url);
const NAMES = Object.keys(CHECKS);

// The most ranks come first, so that the workers start once.
for (const [rows, columns] of [[1, 7], [3, 1]]) {
  Deno.test(`clustered levels are right on a ${rows}×${columns} grid too`, async () => {
    await runOnGrid(NAMES.find((name) => name.includes("clustered"))!, rows, columns);
  });
}

async function runOnGrid(name: string, gridRows: number, gridColumns: number): Promise<void> {
  const ranks = gridRows * gridColumns, argument = { names: [name], gridRows };
  assertEquals(await onWorkers(MODULE, "runChecks", { ranks, argument }), Array(ranks).fill(2));
}

for (const name of NAMES) {
  Deno.test(name, async (test) => {
    for (const backend of ["wasm", "native"] as const) {
      await test.step({
        name: `1×1, ${backend}`,
        ignore: backend === "native" && !hasNativeKernels(),
        fn: () => void runChecks(serialCommunicator(), { names: [name], gridRows: 1, backend }),
      });
    }
    for (const [rows, columns] of [[1, 2], [2, 1], [2, 2], [2, 3]]) {
      await test.step(`${rows}×${columns}`, () => runOnGrid(name, rows, columns));
    }
  });
}

Deno.test("on four ranks, none allocates more than a third of the operands and results", async () => {
  const module = new URL("./testing/memory.ts", import.meta.url);
  for (const operation of Object.keys(OPERATIONS)) {
    const argument = { operation, size: 400 };
    const shares = await onWorkers<number>(module, "allocatedShare", { ranks: 4, argument });
    assertLess(Math.max(...shares), 1 / 3, operation);
  }
});

for (const [flavor, gridRows] of [["openmpi", 1], ["mpich", 2]] as const) {
  Deno.test(`products, factors and eigenvectors are right under ${flavor}`, {
    ignore: !hasMpi(flavor),
  }, async () => {
    const names = NAMES.filter((name) =>
      /^(multiply\(|copies|Cholesky|LU|an indef|diagonalize)/.test(name)
    );
    const argument = { names, gridRows };
    assertEquals(await onMpi(MODULE, "runChecks", { ranks: 2, flavor, argument }), [12, 12]);
  });
}
