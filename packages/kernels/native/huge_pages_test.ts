import { assertEquals } from "@std/assert";
import { alignedArray } from "./huge_pages.ts";

Deno.test("alignedArray() gives zeros of the length asked for, small or large", () => {
  for (const type of [Int32Array, Float64Array]) {
    for (const length of [0, 5, 2 ** 19 + 3]) {
      const array = alignedArray<Int32Array | Float64Array>(type, length);
      assertEquals([array.length, array.findIndex((x) => x !== 0)], [length, -1]);
    }
  }
});
