import { loadKernels, type View } from "@fermikit/kernels";
import { assertLess } from "@std/assert";
import { randomDevice } from "../testing/models.ts";
import { blockRow } from "./_block_row.ts";
import { GreenFunction, outerCorner, SIDES } from "./_green_function.ts";
import { pivotedBlockRows, pivotedSolve } from "./_pivoted_recursion.ts";

Deno.test("the pivoted recursion agrees with the plain one on blocks of unlike sizes", () => {
  const device = randomDevice(5, 3), z = { re: 0.2, im: 0.01 };
  const green = new GreenFunction(device, loadKernels(), z), { algebra } = green;
  const count = device.blocks.starts.length - 1;
  const rowAt = (block: number) => {
    const row = blockRow(algebra, device, block, z, -1);
    for (const side of SIDES.filter((side) => block === side * (count - 1))) {
      algebra.kernels.add(
        "none",
        -1,
        green.surfaces[side].selfEnergy,
        1,
        outerCorner(side, row[1], 3),
      );
    }
    return row;
  };
  const assertSame = (actual: View[], expected: View[]) =>
    expected.forEach((B, k) =>
      assertLess(algebra.kernels.norm(algebra.sum(1, actual[k], -1, B)), 1e-10)
    );

  assertSame(pivotedBlockRows(algebra, { count, rowAt }).flat(), green.blockRows().flat());
  const ends = [algebra.identity(rowAt(0)[1].rows, 3), algebra.zeros(rowAt(count - 1)[1].rows, 3)];
  assertSame(pivotedSolve(algebra, { count, rowAt }, ends), green.columns(0));
});
