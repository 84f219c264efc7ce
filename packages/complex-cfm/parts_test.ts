import { DenseMatrix } from "@fermikit/dense-fm";
import { assertEquals, assertThrows } from "@std/assert";
import { onWorkers } from "@testing/ranks.ts";
import { ComplexMatrix, fromParts, multiplyParts } from "./mod.ts";

const MODULE = new URL("./testing/checks.ts", import.meta.url);

for (const [rows, columns] of [[1, 1], [1, 2], [2, 1], [2, 2], [2, 3]]) {
  Deno.test(`parts split, join, add and multiply on a ${rows}×${columns} grid`, async () => {
    const ranks = rows * columns;
    const passed = await onWorkers(MODULE, "checkParts", { ranks, argument: rows });
    assertEquals(passed, Array(ranks).fill(true));
  });
}

Deno.test("ComplexMatrix makes complex matrices from real numbers", () => {
  const data = Float64Array.of(3);
  for (
    const Z of [
      ComplexMatrix.from([[3]]),
      ComplexMatrix.fromColumnMajor({ rows: 1, columns: 1, data }),
    ]
  ) {
    assertEquals([...Z.toColumnMajor()], [3, 0]);
  }
});

Deno.test("parts that do not fit are refused", () => {
  const [real, imaginary] = [DenseMatrix.identity(2), DenseMatrix.identity(2)],
    A = { real, imaginary };
  assertThrows(() => fromParts({}), RangeError, "no parts");
  assertThrows(
    () => fromParts({ real, imaginary: DenseMatrix.identity(3) }),
    RangeError,
    "one size",
  );
  assertThrows(() => fromParts({ real: ComplexMatrix.identity(2) }), RangeError, "real ones");
  const into = { real: imaginary, imaginary: real.like() };
  assertThrows(() => multiplyParts(A, A, { into }), RangeError, "used twice");
});
