import { assert, assertEquals } from "@std/assert";
import {
  add,
  blocksFromCsr,
  blocksToCsr,
  checkCsr,
  CsrMapping,
  type CsrMatrix,
  distributeCsr,
  type DistributedCsr,
  encodeCp2kCsr,
  entriesOnPattern,
  entryMask,
  filterBlocks,
  gatherCsr,
  sparsitySummary,
} from "../mod.ts";
import { blocksFromDense, blocksToDense } from "../conversion/dense.ts";
import { decodeBlockMatrix } from "../file/decode.ts";
import { encodeBlockMatrix } from "../file/encode.ts";
import type { Cases } from "./cases.ts";
import { assertSame, Dense, placesOf, within } from "./oracle.ts";

function gathered(csr: DistributedCsr): Dense {
  checkCsr(csr.local);
  return Dense.fromCsr(gatherCsr(csr));
}

export const CONVERSION_PROPERTIES: Record<string, (cases: Cases) => void> = {
  "CSR round trips keep the matrix, in every row distribution"(cases) {
    const { matrix: A, dense } = cases.any(), { size } = A.layout.grid.communicator;
    for (const distribution of ["block-rows", "ceil", "floor"] as const) {
      const ranks = 1 + cases.below(size), csr = blocksToCsr(A, { distribution, ranks });
      assertSame(gathered(csr), dense);
      assertEquals(csr.rowOffsets[ranks], A.rows);
      csr.rowOffsets.subarray(0, ranks).forEach((offset, rank) => {
        if (distribution === "block-rows") assert(A.layout.rows.offsets.includes(offset));
        else assertEquals(offset, Math.min(A.rows, rank * Math[distribution](A.rows / ranks)));
      });
      const layout = cases.layout(cases.recut(A.rows), cases.recut(A.columns));
      assertSame(blocksFromCsr(cases.pick([csr, gatherCsr(csr)]), layout), dense);
      assertSame(blocksFromCsr(cases.pick([csr, gatherCsr(csr)]), A.layout, A), dense);
    }
  },

  "one CsrMapping serves all matrices within its template"(cases) {
    const H = cases.any(), { layout, symmetry, scalar } = H.matrix;
    const S = cases.sample(cases.layout(layout.rows.sizes, layout.columns.sizes), {
      symmetry,
      scalar,
    });
    const mapping = new CsrMapping(add(H.matrix, S.matrix), { distribution: "ceil" });
    assertSame(gathered(mapping.zeros()), H.dense.scaled(0));
    for (const { matrix, dense } of [H, S]) {
      const csr = mapping.toCsr(matrix);
      assertSame(gathered(csr), dense);
      assertSame(mapping.toBlocks(csr), dense);
      assertSame(mapping.toBlocks(blocksToCsr(matrix)), dense);
    }
  },

  "a mask leaves out exactly the small entries"(cases) {
    const { matrix: A, dense } = cases.any(),
      mapping = new CsrMapping(A, { mask: entryMask(A, 0.5) });
    const large = dense.map((_r, _c, z) => Math.hypot(z.re, z.im) >= 0.5 ? z : { re: 0, im: 0 });
    const csr = mapping.toCsr(A);
    assertEquals(
      gatherCsr(csr).columnIndices.length,
      large.magnitudes().to1DArray().filter(Boolean).length,
    );
    assertSame(gathered(csr), large);
    assertSame(mapping.toBlocks(csr), large);
  },

  "dense round trips keep the matrix, for any block-cyclic layout"(cases) {
    const { matrix: A, dense } = cases.any(), grid = cases.pick(cases.grids);
    const blockSize = { rows: 1 + cases.below(7), columns: 1 + cases.below(7) };
    const D = blocksToDense(A, { grid, blockSize, firstRank: { row: grid.rows - 1, column: 0 } });
    const whole = D.toColumnMajor(), width = A.scalar === "real" ? 1 : 2;
    const entry = (k: number) => ({ re: whole[width * k], im: width === 2 ? whole[2 * k + 1] : 0 });
    assertSame(dense.map((r, c) => entry(r + c * A.rows)), dense);
    const back = blocksFromDense(D, A.layout, { symmetry: A.symmetry });
    assertSame(back, dense);
    assertEquals(placesOf(back), placesOf(filterBlocks(A, 0)));

    const [row, column] = [cases.below(A.rows), cases.below(A.columns)];
    const layout = cases.layout(cases.recut(A.rows - row), cases.recut(A.columns - column));
    const keepPatternOf = cases.sample(layout, { symmetry: "general" }).matrix;
    const corner = Dense.zeros(A.rows - row, A.columns - column).map((r, c) =>
      dense.at(row + r, column + c)
    );
    assertSame(
      blocksFromDense(D.view({ row, column }), layout, { keepPatternOf }),
      within(keepPatternOf, corner),
    );
  },

  "a file is read back by any grid, and by one rank"(cases) {
    const { matrix: A, dense } = cases.any(),
      { communicator } = A.layout.grid,
      written: number[] = [];
    encodeBlockMatrix(A, (chunk) => written.push(...chunk));
    const bytes = communicator.broadcastValue(Uint8Array.from(written), 0),
      alone = decodeBlockMatrix(bytes);
    assertEquals([alone.scalar, alone.precision, alone.symmetry], [
      A.scalar,
      A.precision,
      A.symmetry,
    ]);
    assertSame(alone, dense);
    written.length = 0;
    encodeBlockMatrix(alone, (chunk) => written.push(...chunk));
    const layout = cases.layout(A.layout.rows.sizes, A.layout.columns.sizes);
    assertSame(decodeBlockMatrix(Uint8Array.from(written), { layout }), dense);
    assertSame(decodeBlockMatrix(bytes, { grid: cases.pick(cases.grids) }), dense);
  },

  "the ranks' parts of CP2K's file make the whole, and the summaries agree"(cases) {
    const { matrix: A } = cases.any(), csr = blocksToCsr(A), whole = gatherCsr(csr);
    const text = (matrix: CsrMatrix | DistributedCsr): string =>
      [...encodeCp2kCsr(matrix, { upperTriangle: true })].map((chunk) =>
        new TextDecoder().decode(chunk)
      ).join("");
    assertEquals(csr.communicator.allGatherValue(text(csr)).join(""), text(whole));
    const entries = whole.columnIndices.length;
    for (const summary of [sparsitySummary(A), sparsitySummary(csr)]) {
      assertEquals([summary.entries, summary.filling], [entries, entries / (A.rows * A.columns)]);
    }
    assertEquals(
      sparsitySummary(csr).storedByRank[csr.communicator.rank],
      csr.local.columnIndices.length,
    );
  },

  "entriesOnPattern() reads any pattern"(cases) {
    const { matrix: A, dense } = cases.any(), { communicator } = A.layout.grid;
    const other = cases.sample(cases.layout(cases.recut(A.rows), cases.recut(A.columns))).matrix;
    const pattern = gatherCsr(blocksToCsr(other)), values = pattern.values.map(() => 1);
    const inside = Dense.fromCsr({ ...pattern, values });
    const expected = dense.map((r, c, z) => inside.at(r, c).re ? z : { re: 0, im: 0 });
    assertSame(Dense.fromCsr(entriesOnPattern(A, pattern)), expected);
    assertSame(gathered(entriesOnPattern(A, distributeCsr(pattern, communicator))), expected);
  },
};
