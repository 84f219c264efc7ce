import { assert, assertGreater } from "@std/assert";
import { embed, findEntries, generatedPath } from "./embed.ts";

Deno.test("every embedded WebAssembly module matches its source", async () => {
  const entries = findEntries();
  assertGreater(entries.length, 0);
  for (const entry of entries) {
    const path = generatedPath(entry);
    const current = Deno.readTextFileSync(path) === await embed(entry);
    assert(current, `${path} is stale: run scripts/wasm/build.ts`);
  }
});
