import { assertEquals, assertLess, assertThrows } from "@std/assert";
import fc from "fast-check";
import { IntegerTable } from "./integer_table.ts";

const anyKey = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.maxSafeInteger(),
  fc.integer({ min: -20, max: 20 }),
  fc.constantFrom(0, 0n, 2 ** 32, -(2 ** 32), 2n ** 53n, 2n ** 53n + 1n, -(2n ** 63n)),
);

Deno.test("IntegerTable agrees with a Map under any additions and deletions", () => {
  const step = fc.tuple(anyKey, fc.option(fc.integer(), { freq: 3 }));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 300, size: "max" }), (steps) => {
      const table = new IntegerTable({ capacity: 0 }), model = new Map<bigint, number>();
      for (const [key, value] of steps) {
        if (value === null) assertEquals(table.delete(key), model.delete(BigInt(key)));
        else table.set(key, value), model.set(BigInt(key), value);
      }
      for (const [key] of steps) assertEquals(table.get(key), model.get(BigInt(key)));
      assertEquals(table.size, model.size);
      assertEquals(new Map([...table].map(([key, value]) => [BigInt(key), value])), model);
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("IntegerTable puts a key in slot (k·p) mod n exactly", () => {
  for (const capacity of [1, 1000, 3_000_000]) {
    const table = new IntegerTable({ capacity });
    const n = BigInt(table.status().slots), p = BigInt(table.status().prime);
    const multiples = [-7n, 1n, 2n ** 63n / n].flatMap((m) => [m * n, m * n - 1n]);
    for (const key of [...fc.sample(anyKey, { seed: 2, numRuns: 500 }), ...multiples]) {
      const entry = table.set(key, 5).entryAt(Number((BigInt(key) * p % n + n) % n));
      assertEquals(entry && BigInt(entry[0]), BigInt(key));
      table.delete(key);
    }
  }
});

Deno.test("IntegerTable does not cluster strided keys", () => {
  for (let shift = 8; shift <= 38; shift++) {
    for (const columns of [1, 150]) {
      const table = new IntegerTable();
      for (let k = 0; k < 20_000; k++) {
        table.set(Math.floor(k / columns) * 2 ** shift + k % columns, k);
      }
      assertLess(table.status().meanProbes, 4.1, `stride 2^${shift}, ${columns} columns`);
    }
  }
});

Deno.test("IntegerTable leaves a slot count that divides all keys", () => {
  const table = new IntegerTable({ capacity: 5000 }), { slots } = table.status();
  for (let k = 0; k < 5000; k++) table.set(k * slots, k);
  const { slots: n, prime, meanProbes } = table.status();
  let probes = 0;
  for (let slot = 0; slot < n; slot++) {
    const entry = table.entryAt(slot);
    if (entry) probes += 1 + (slot - Number(entry[0]) * prime % n + n) % n;
  }
  assertLess(Math.abs(meanProbes - probes / 5000), 1e-12);
  assertLess(meanProbes, 4.1);
});

Deno.test("IntegerTable refuses what it cannot hold exactly", () => {
  const table = new IntegerTable();
  for (const key of [0.5, NaN, 2 ** 53, 2n ** 63n]) {
    assertThrows(() => table.set(key, 1), RangeError, "as a key");
  }
  assertThrows(() => table.set(1, 2 ** 31), RangeError, "32-bit");
  assertThrows(() => table.entryAt(table.status().slots), RangeError, "slot");
  assertThrows(() => new IntegerTable({ capacity: 1e12 }), RangeError, "room");
  assertEquals(table.size, 0);
});
