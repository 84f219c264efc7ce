import { assert, assertEquals } from "@std/assert";
import {
  add,
  blocksFromCsr,
  blocksToCsr,
  checkCsr,
  CsrMapping,
  distributeCsr,
  type DistributedCsr,
  entriesOnPattern,
  entryMask,
  gatherCsr,
} from "../mod.ts";
import type { Cases } from "./cases.ts";
import { assertSame, Dense } from "./oracle.ts";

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
