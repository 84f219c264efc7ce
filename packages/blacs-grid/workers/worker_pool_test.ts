import { assert, assertEquals, assertRejects } from "@std/assert";
import { WorkerPool } from "../mod.ts";
import type { Programs } from "../testing/worker.ts";

const spawn = (file: string) => () =>
  new Worker(new URL(`../testing/${file}`, import.meta.url), { type: "module" });

Deno.test("a pool reports rank 0's progress, and an abort ends blocked workers", async () => {
  const pool = await WorkerPool.start<Programs>(spawn("worker.ts"), 2);
  const steps: number[] = [];
  await pool.run("count", 3, { onProgress: ({ done }) => steps.push(done) });
  assertEquals(steps, [1, 2, 3]);

  const signal = AbortSignal.timeout(50);
  assertEquals(
    await assertRejects(() => pool.run("waitForEver", undefined, { signal })),
    signal.reason,
  );
  assert(pool.closed);
});

Deno.test("a pool refuses a module that does not load, and impossible sizes", async () => {
  await assertRejects(() => WorkerPool.start(spawn("absent.ts"), 1), Error, "A worker stopped");
  for (const size of [0, 1.5, 1e6]) {
    await assertRejects(() => WorkerPool.start(spawn("worker.ts"), size), RangeError, "workers");
  }
});
