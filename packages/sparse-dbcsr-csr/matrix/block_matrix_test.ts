import { assertEquals, assertThrows } from "@std/assert";
import { blocksToDense } from "../conversion/dense.ts";
import {
  add,
  BlockLayout,
  BlockMatrix,
  blocksFromCsr,
  blocksToCsr,
  csrFromDense,
  csrFromTriplets,
  CsrMapping,
  csrToDense,
  extremeEigenvalues,
  gatherCsr,
  multiply,
  norm,
  reblock,
  scale,
  scaleColumns,
  scaleRows,
  trace,
  transpose,
  truncate,
} from "../mod.ts";

Deno.test("scaleRows() and scaleColumns() are right with row blocks 2, 3 and column blocks 1, 4", () => {
  const entries = Array.from({ length: 5 }, (_, r) => [1, 2, 3, 4, 5].map((c) => 10 * r + c));
  const A = blocksFromCsr(
    csrFromDense(entries),
    new BlockLayout([2, 3], { columnBlockSizes: [1, 4] }),
  );
  const rows = [2, 3, 5, 7, 11], columns = [13, 17, 19, 23, 29];
  assertEquals(
    csrToDense(blocksToCsr(scaleColumns(scaleRows(A, rows), columns)).local),
    csrToDense(csrFromDense(entries.map((row, r) => row.map((x, c) => rows[r] * x * columns[c])))),
  );
});

Deno.test("entries 2³² apart stay distinct, and a dense copy is refused with its size", () => {
  const size = 70_000, places = [[0, 0], [47296, 61356], [61356, 47296]];
  const csr = csrFromTriplets({
    rows: size,
    columns: size,
    rowIndices: Int32Array.from(places, ([row]) => row),
    columnIndices: Int32Array.from(places, ([, column]) => column),
    values: Float64Array.of(1, 2, 3),
  });
  const A = blocksFromCsr(csr, new BlockLayout(Array(size).fill(1)));
  assertEquals(places.map(([i, j]) => A.block(i, j)![0]), [1, 2, 3]);
  assertEquals(places.map(([i, j]) => transpose(A).block(i, j)![0]), [1, 3, 2]);
  assertEquals(blocksToCsr(A).local, csr);
  assertEquals(trace(multiply(A, A)).re, 13);
  assertThrows(() => blocksToDense(A), RangeError, "70000×70000");
  assertThrows(() => reblock(A, new BlockLayout([size])), RangeError, "39.2 GB");
});

Deno.test("norm() and truncate() neither overflow nor underflow", () => {
  for (const unit of [1e-200, 1e200]) {
    const blocks = [3, 4].map((value, column) => ({ row: 0, column, values: [value * unit] }));
    const A = BlockMatrix.fromBlocks(new BlockLayout([1, 1]), blocks);
    for (const kind of ["frobenius", "mixed", "spectral"] as const) {
      assertEquals((norm(A, kind) / unit).toFixed(10), "5.0000000000");
      assertEquals(truncate(A, 3.5 * unit, { norm: kind }).matrix.blockCount, 1);
    }
  }
});

Deno.test("fromBlocks() sums repeats, and block() knows no block outside the matrix", () => {
  const block = { row: 1, column: 0, values: [1, 2] };
  const A = BlockMatrix.fromBlocks(new BlockLayout([2, 1]), [block, block]);
  assertEquals([A.block(1, 0), A.block(0, 2), A.block(2, -2)], [
    Float64Array.of(2, 4),
    undefined,
    undefined,
  ]);
});

Deno.test("wrong calls are refused with their cause", () => {
  const layout = new BlockLayout([2, 3]), I = BlockMatrix.identity(layout);
  const other = BlockMatrix.identity(new BlockLayout([3, 2]));
  const corner = [{ row: 0, column: 1, values: [1, 2, 3, 4, 5, 6] }];
  const general = BlockMatrix.fromBlocks(layout, corner);
  const lopsided = BlockMatrix.fromBlocks(layout, [{ row: 0, column: 0, values: [1, 2, 3, 4] }]);
  const noEntries = { rows: 1, columns: 1, rowIndices: [], columnIndices: [], values: [] };
  const refusals: [() => unknown, string][] = [
    [() => new BlockLayout([2, 0]), "block 1 of size 0"],
    [() => new BlockLayout([2], { rowOwners: [1] }), "from 0 to 0"],
    [
      () =>
        BlockMatrix.zeros(new BlockLayout([2], { columnBlockSizes: [1, 1] }), {
          symmetry: "hermitian",
        }),
      "hermitian",
    ],
    [() => BlockMatrix.zeros(layout, { symmetry: "upper" as "general" }), "choose from"],
    [() => BlockMatrix.fromBlocks(layout, [{ row: 0, column: 1, values: [1] }]), "it takes 6"],
    [() => BlockMatrix.fromBlocks(layout, [{ row: 2, column: 0, values: [] }]), "2 × 2 blocks"],
    [() => add(I, other), "[2, 3] does not match 5 in blocks [3, 2]"],
    [() => multiply(I, other), "reblock()"],
    [() => multiply(I, I, { threshold: -1 }), "from 0"],
    [() => extremeEigenvalues(lopsided), "not Hermitian"],
    [() => transpose(I, { values: "view" as "share" }), "choose from"],
    [() => csrFromTriplets(noEntries, { mirror: "upper" as "symmetric" }), "choose from"],
    [() => gatherCsr(blocksToCsr(I), { root: 1 }), "give 0 to 0"],
    [() => scale(I, NaN), "finite"],
    [() => truncate(I, NaN), "from 0"],
    [() => scaleRows(I, [1]), "5 rows by 1"],
    [() => reblock(I, new BlockLayout([4])), "cover 4 × 4"],
    [() => reblock(general, layout, { keepPatternOf: I }), "symmetrize()"],
    [() => blocksFromCsr(csrFromDense([[1]]), layout), "cover 5 × 5"],
    [() => new CsrMapping(I, { ranks: 2 }), "from 1 to 1"],
    [() => new CsrMapping(I).toCsr(general), "symmetrize()"],
    [() => new CsrMapping(general).toCsr(I), "2 blocks that the template lacks"],
  ];
  for (const [call, message] of refusals) assertThrows(call, RangeError, message);
});
