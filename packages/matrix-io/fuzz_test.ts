import { assertGreater } from "@std/assert";
import { fuzzCase } from "./testing/fuzz.ts";

Deno.test("mutated files of every format give sound matrices or a clear error", async () => {
  const outcomes = { read: 0, refused: 0 };
  for (let number = 0; number < 3000; number++) outcomes[await fuzzCase(number)]++;
  assertGreater(outcomes.read, 300);
  assertGreater(outcomes.refused, 1000);
});
