import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { BufferPool } from "./_buffer_pool.ts";

Deno.test("a pooled buffer serves one later message at a time, if it is long enough", () => {
  const pool = new BufferPool(), first = pool.take(3000);
  pool.give(first);
  assert(pool.take(5000).buffer !== first.buffer);
  const second = pool.take(4000);
  assertEquals(second.length, 4000);
  assertStrictEquals(second.buffer, first.buffer);
  assert(pool.take(4000).buffer !== first.buffer);
});
