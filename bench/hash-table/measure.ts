// Fills one table and looks keys up, in a process of its own so that its memory can be measured.

import { IntegerTable } from "@fermikit/hash-table";
import { bestSeconds, peakMegabytes } from "../_measure.ts";

interface Table {
  set(key: number, value: number): unknown;
  get(key: number): number | undefined;
}

function fillAndRead(table: Table, keys: Float64Array): void {
  for (let k = 0; k < keys.length; k++) table.set(keys[k], k);
  // Another order than that of insertion, which is the order of a Map's memory
  for (let step = 0, k = 0; step < keys.length; step++, k = (k + 1_000_003) % keys.length) {
    if (table.get(keys[k]) !== k) throw new Error(`Key ${keys[k]} was lost`);
  }
}

const [kind, pattern, count] = Deno.args;
const keys = new Float64Array(Number(count));
for (let k = 0; k < keys.length; k++) {
  // Multiplying by an odd number permutes the 31-bit integers.
  keys[k] = pattern === "strided"
    ? Math.floor(k / 1000) * 2 ** 32 + k % 1000
    : Math.imul(k, 0x2545f491) & 0x7fffffff;
}
const before = peakMegabytes();
const seconds = bestSeconds(
  () => fillAndRead(kind === "map" ? new Map<number, number>() : new IntegerTable(), keys),
  1,
);
console.log(JSON.stringify({ seconds, megabytes: peakMegabytes() - before }));
