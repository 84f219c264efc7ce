import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { BlockCyclicMap } from "./mod.ts";

Deno.test("BlockCyclicMap agrees with dealing the indices one by one", () => {
  const small = fc.integer({ min: 1, max: 7 });
  fc.assert(
    fc.property(fc.nat(60), small, small, fc.nat(6), (size, blockSize, ranks, first) => {
      const map = new BlockCyclicMap(size, { blockSize, ranks, firstRank: first % ranks });
      const hands = Array.from({ length: ranks }, (): number[] => []);
      for (let index = 0, rank = first % ranks; index < size; index++) {
        assertEquals(hands.map((_, r) => map.countBefore(index, r)), hands.map((h) => h.length));
        assertEquals([map.owner(index), map.toLocal(index)], [rank, hands[rank].length]);
        if (hands[rank].push(index) % blockSize === 0) rank = (rank + 1) % ranks;
      }
      assertEquals(hands.map((_, rank) => [...map.globalIndices(rank)]), hands);
    }),
    { seed: 1 },
  );
});

Deno.test("BlockCyclicMap refuses an empty block", () => {
  assertThrows(() => new BlockCyclicMap(4, { blockSize: 0, ranks: 1 }), RangeError, "block size");
});
