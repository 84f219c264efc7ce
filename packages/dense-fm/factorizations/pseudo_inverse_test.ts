import { assertAlmostEquals, assertEquals } from "@std/assert";
import { DenseMatrix, pseudoInverseInPlace } from "../mod.ts";

Deno.test("pseudoInverseInPlace() does not invert the rounding of single precision", () => {
  const entries = [[1, 2, 3], [4, 5, 6], [7, 8, 9]].map((row) => row.map((x) => x / 7));
  const { inverse, rank } = pseudoInverseInPlace(
    DenseMatrix.from(entries, { precision: "single" }),
  );
  assertEquals(rank, 2);
  assertAlmostEquals(inverse.get(0, 0).re, -7 * 23 / 36, 1e-5);
});
