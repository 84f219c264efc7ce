import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import {
  adjoint,
  convert,
  desymmetrize,
  distribute,
  makeDense,
  makeUndense,
  norm,
  reblock,
  redistribute,
  replicate,
  symmetrize,
  transpose,
  untransposeBlocks,
} from "../mod.ts";
import { type Cases, SYMMETRIES } from "./cases.ts";
import { assertSame, Dense, placesOf, within } from "./oracle.ts";

export const TRANSFORM_PROPERTIES: Record<string, (cases: Cases) => void> = {
  "redistribute(), desymmetrize() and convert() keep the matrix"(cases) {
    const { matrix: A, dense } = cases.any();
    assertSame(A, dense);
    assertSame(redistribute(A, cases.layout(A.layout.rows.sizes, A.layout.columns.sizes)), dense);
    assertSame(desymmetrize(A), dense);
    assertEquals(desymmetrize(A).symmetry, "general");
    assertSame(convert(A, { scalar: "complex", precision: "single" }), dense);
    assertSame(convert(A, { scalar: "real" }), dense.map((_r, _c, { re }) => ({ re, im: 0 })));
    for (const { row, column, values } of A.blocks()) assertEquals(A.block(row, column), values);
  },

  "reblock() keeps the matrix, or its part in the target's blocks"(cases) {
    const { matrix: A, dense } = cases.any(), rows = cases.recut(A.rows);
    const layout = cases.layout(
      rows,
      A.rows === A.columns && cases.below(2) ? rows : cases.recut(A.columns),
    );
    const B = reblock(A, layout);
    assertSame(B, dense);
    assertSame(reblock(B, A.layout), dense);

    const target = cases.sample(layout, { symmetry: cases.pick([B.symmetry, "general"]) }).matrix;
    const kept = reblock(A, layout, { keepPatternOf: target });
    assertEquals(placesOf(kept), placesOf(target));
    assertSame(kept, within(target, dense));
  },

  "replicate() and distribute() keep the matrix"(cases) {
    const { matrix: A, dense } = cases.any(), everywhere = replicate(A);
    assertSame(everywhere, dense);
    assertEquals(norm(everywhere), norm(A));
    assertEquals(distribute(everywhere).storage, A.storage);
    const shared = distribute(everywhere, { shareValues: true });
    assertStrictEquals(shared.storage.values, everywhere.storage.values);
    assertSame(shared, dense);
    assertSame(transpose(shared), dense.mirrored("symmetric"));
  },

  "makeDense() leaves one block on a rank, and makeUndense() undoes it"(cases) {
    const { matrix: A, dense } = cases.any(), { rows, columns } = A.layout;
    const joinRows = cases.below(3) > 0, joinColumns = cases.below(3) > 0;
    const joined = makeDense(A, { joinRows, joinColumns }),
      permuted = Dense.fromBlocks(joined.matrix);
    if (joinRows && joinColumns) assert(joined.matrix.blockCount <= 1);
    const moved = (index: number, offsets: Int32Array, map: Int32Array): number => {
      const block = offsets.findLastIndex((offset) => offset <= index);
      return map[block] + index - offsets[block];
    };
    const { rowMap, columnMap } = joined;
    assertSame(
      dense.map((r, c) =>
        permuted.at(moved(r, rows.offsets, rowMap), moved(c, columns.offsets, columnMap))
      ),
      dense,
    );
    assertSame(makeUndense(joined), dense);
  },

  "transpose() and adjoint() are right with every option"(cases) {
    const { matrix: A, dense } = cases.any(), expected = dense.mirrored("symmetric");
    const given = cases.layout(A.layout.columns.sizes, A.layout.rows.sizes);
    for (const layout of [undefined, "mirrored", given] as const) {
      assertSame(transpose(A, { layout }), expected);
      assertSame(adjoint(A, { layout }), dense.mirrored("hermitian"));
    }
    const general = desymmetrize(A);
    for (const values of ["copy", "share"] as const) {
      const T = transpose(general, { values });
      assertEquals(T.storage.values === general.storage.values, values === "share");
      assertSame(T, expected);
      assertSame(transpose(A, { values }), expected);
      assertSame(transpose(T, { values }), dense);
      assertSame(replicate(T), expected);
      assertSame(untransposeBlocks(T), expected);
      assertEquals(untransposeBlocks(T).storage.arrangement, "packed");
    }
  },

  "symmetrize() gives the part with that symmetry"(cases) {
    const { matrix: A, dense } = cases.sample(cases.layout(cases.sizes()));
    for (const symmetry of SYMMETRIES) {
      assertSame(symmetrize(A, symmetry), dense.plus(dense.mirrored(symmetry)).scaled(0.5));
    }
  },
};
