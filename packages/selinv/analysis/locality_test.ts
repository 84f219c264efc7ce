import { assert, assertEquals } from "@std/assert";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { rangeOfEach } from "./_row_lists.ts";
import { localityOrder } from "./locality.ts";
import { edgesOf, lattice, patternOf, shuffled } from "./testing/patterns.ts";

function countBlocks(pattern: CsrPattern, blockOf: (row: number) => number): number {
  return new Set(Array.from(edgesOf(pattern), ([i, j]) => `${blockOf(i)} ${blockOf(j)}`)).size;
}

Deno.test("localityOrder() needs at most half as many blocks again as square tiles", () => {
  const sheet = lattice([24, 24], { radius: 3, orbitals: 2 }), mixed = shuffled(sheet);
  const { starts, rows } = localityOrder(mixed, { blockSize: 32 }), blockOf = new Int32Array(1152);
  rangeOfEach(starts).forEach((block, k) => blockOf[rows[k]] = block);
  const squares = countBlocks(sheet, (row) => (row % 48 >> 3) + 6 * Math.floor(row / 192));
  assert(countBlocks(mixed, (row) => blockOf[row]) <= 1.5 * squares);
});

Deno.test("localityOrder() takes each row once, in blocks up to the size", () => {
  const patterns = [patternOf(0, []), patternOf(50, []), lattice([3], { orbitals: 20 })];
  for (const pattern of [...patterns, shuffled(lattice([7, 5], { orbitals: 3 }))]) {
    const { count, starts, rows } = localityOrder(pattern, { blockSize: 8 });
    assertEquals([...rows.toSorted()], Array.from({ length: pattern.rows }, (_, row) => row));
    assertEquals(starts[count], pattern.rows);
    assert(starts.subarray(1).every((end, k) => end > starts[k] && end <= starts[k] + 8));
  }
});
