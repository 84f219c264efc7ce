import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { indistinguishableRows } from "./compression.ts";
import { lattice, randomOrder, shuffled } from "./testing/patterns.ts";

Deno.test("indistinguishableRows() finds the atoms among shuffled orbitals", () => {
  const { count, starts, rows } = indistinguishableRows(
    shuffled(lattice([6, 5], { orbitals: 3 }), 7),
  );
  const names = randomOrder(90, 7);
  assertEquals(starts, Int32Array.from({ length: 31 }, (_, atom) => 3 * atom));
  for (let group = 0; group < count; group++) {
    const atoms = rows.slice(3 * group, 3 * group + 3).map((row) => names.indexOf(row) / 3);
    assertEquals(new Set(atoms).size, 1);
  }
});

Deno.test("indistinguishableRows() groups equal rows, and refuses just the unsymmetric", () => {
  const indices = [0, 1, 2, 3, 4], flips = fc.array(fc.nat(24), { maxLength: 2 });
  const property = fc.property(fc.nat(2 ** 25 - 1), flips, (bits, flips) => {
    const has = (i: number, j: number) =>
      (bits >> (5 * Math.min(i, j) + Math.max(i, j)) & 1) !== Number(flips.includes(5 * i + j));
    const lists = indices.map((i) => indices.filter((j) => has(i, j)));
    const rowStarts = Int32Array.from([...indices, 5], (i) => lists.slice(0, i).flat().length);
    const pattern = {
      rows: 5,
      columns: 5,
      rowStarts,
      columnIndices: Int32Array.from(lists.flat()),
    };
    if (lists.some((list, i) => list.some((j) => !has(j, i)))) {
      assertThrows(() => indistinguishableRows(pattern), RangeError, "both triangles");
      return;
    }
    const distinct = new Set(
      indices.map((i) => indices.filter((j) => i === j || has(i, j)).join()),
    );
    assertEquals(indistinguishableRows(pattern).count, distinct.size);
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});
