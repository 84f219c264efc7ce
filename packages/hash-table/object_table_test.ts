import { assertEquals, assertStrictEquals } from "@std/assert";
import { ObjectTable } from "./object_table.ts";

Deno.test("ObjectTable keeps its objects through growth, deletion and replacement", () => {
  const table = new ObjectTable<{ id: number }>(), model = new Map<number, { id: number }>();
  for (let id = 0; id < 2000; id++) {
    const key = (id * 37 % 501 - 250) * 2 ** 33, value = { id };
    if (id % 3 === 2) assertEquals(table.delete(key), model.delete(key));
    else table.set(key, value), model.set(key, value);
    if (id % 7 === 0) assertEquals(table.delete(key), model.delete(key));
  }
  for (const [key, value] of model) assertStrictEquals(table.get(BigInt(key)), value);
  const bySlot = Array.from({ length: table.status().slots }, (_, slot) => table.entryAt(slot));
  assertEquals(bySlot.filter((entry) => entry !== undefined), [...table]);
  assertEquals(new Map(table), model);
  assertEquals([table.size, table.has(1), table.get(1)], [model.size, false, undefined]);
});
