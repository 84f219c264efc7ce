// Entries, copies, sums and norms.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import * as fm from "../mod.ts";
import { assertClose, complex, magnitude, plus, Reference, times, ZERO } from "./reference.ts";
import { OPERATIONS, poison, type Setting, TRIANGLES } from "./setting.ts";

export const MATRIX_CHECKS: Record<string, (setting: Setting) => void> = {
  "fillRandom() is the same on every grid, and entries lie where the maps say"(setting) {
    const A = new fm.DenseMatrix(17, 11, setting.options()).fillRandom(5);
    const whole = new fm.DenseMatrix(17, 11, { scalar: A.scalar }).fillRandom(5);
    assertEquals(A.toColumnMajor(), whole.data);
    assertEquals(new Set(whole.data).size, whole.data.length);
    const { rowMap, columnMap } = A, width = A.scalar === "real" ? 1 : 2;
    for (const row of rowMap.indices) {
      for (const column of columnMap.indices) {
        assertEquals(A.ownerOf(row, column), A.grid.communicator.rank);
        const at = width * (rowMap.toLocal(row) + columnMap.toLocal(column) * A.stride);
        assertEquals(A.data[at], whole.get(row, column).re);
      }
    }
  },

  "entries, diagonals and submatrices can be read and written"(setting) {
    const { alpha, beta, scalar } = setting;
    const A = setting.random(9, 13).fill(alpha, { diagonal: beta });
    A.set(8, 2, 4);
    A.addTo(8, 2, beta);
    fm.addToDiagonal(A, 1);
    const corner = plus(complex(4), complex(beta)), diagonal = plus(complex(1), complex(beta));
    const entry = (i: number, j: number) =>
      i === j ? diagonal : i === 8 && j === 2 ? corner : alpha;
    assertClose(A, new Reference(9, 13, entry), "entries", 0);
    assertEquals(A.get(8, 2), corner);
    const parts = scalar === "real" ? [diagonal.re] : [diagonal.re, diagonal.im];
    assertEquals([...A.diagonal()], new Array(9).fill(parts).flat());
    assertEquals(fm.trace(A.view({ columns: 9 })), times(complex(9), diagonal));

    const part = A.view({ row: 5, column: 1, rows: 4, columns: 3 });
    const values = { rows: 4, columns: 3, scalar, data: part.toColumnMajor() };
    const expected = new Reference(4, 3, (i, j) => entry(i + 5, j + 1));
    assertClose(fm.DenseMatrix.fromColumnMajor(values, setting.options()), expected, "part", 0);
  },

  "copy() and add() work between any layouts"(setting) {
    const { alpha, beta } = setting;
    for (const operation of OPERATIONS) {
      const A = setting.random(19, 41), a = Reference.of(A).op(operation);
      const B = setting.random(a.rows, a.columns), b = Reference.of(B);
      fm.add(B, A, { alpha, beta, operation });
      assertClose(B, b.scaled(alpha).plus(a.scaled(beta)), `add ${operation}`);
      for (const triangle of TRIANGLES) {
        const C = setting.holding(b);
        fm.copy(A, C, { operation, triangle });
        assertClose(C, a.triangle(triangle, b), `copy ${operation} ${triangle}`, 0);
      }
      fm.copy(A, B.fill(NaN), { operation });
      assertClose(B, a, `copy ${operation}`, 0);
    }
    const A = setting.random(21), a = Reference.of(A);
    assertClose(fm.transpose(A), a.op("transpose"), "transpose", 0);
    assertClose(fm.adjoint(A), a.op("adjoint"), "adjoint", 0);
    fm.add(A, A, { operation: "adjoint" });
    assertClose(A, a.plus(a.op("adjoint")), "add to itself", 0);
  },

  "309×32 matrices with row blocks 38 and 64 add and copy exactly"(setting) {
    const [A, B] = [38, 64].map((rows) => {
      const options = { ...setting.options(), blockSize: { rows, columns: 8 } };
      return new fm.DenseMatrix(309, 32, options).fillRandom(rows);
    });
    const a = Reference.of(A), b = Reference.of(B);
    fm.add(A, B);
    assertClose(A, a.plus(b), "add", 0);
    fm.copy(B, A);
    assertClose(A, b, "copy", 0);
  },

  "mirrorTriangle() completes a matrix from either triangle"(setting) {
    const H = setting.hermitian(37), A = Reference.of(setting.random(37));
    const wholes = { hermitian: H, symmetric: A.plus(A.op("transpose")) };
    for (const symmetry of ["hermitian", "symmetric"] as const) {
      for (const triangle of TRIANGLES) {
        const half = setting.holding(wholes[symmetry].triangle(triangle, poison(H)));
        fm.mirrorTriangle(half, { triangle, symmetry });
        assertClose(half, wholes[symmetry], `${symmetry} ${triangle}`, 0);
      }
    }
  },

  "copies reach other grids, also when started together and finished in reverse"(setting) {
    const { communicator } = setting.grid, { scalar, backend } = setting;
    const last = setting.grid.subgrid([
      ...new Set([communicator.size - 1, communicator.size >> 1]),
    ]);
    const turned = new ProcessGrid(communicator, {
      rows: setting.grid.columns,
      order: "column-major",
    });
    const A = setting.random(23, 18), a = Reference.of(A);
    const [B, C] = [last, turned].map((grid) => {
      return grid && new fm.DenseMatrix(25, 20, { grid, scalar, backend, blockSize: 4 })
        .view({ row: 2, column: 2 });
    });
    const pending = [B, C].map((target) => fm.startCopy(A, target, { communicator }));
    A.fill(0);
    for (const copy of pending.reverse()) copy.finish();
    for (const target of [B, C]) if (target) assertClose(target, a, "start and finish", 0);
    fm.copyBetweenGrids(B, A, { communicator });
    assertClose(A, a, "back", 0);
    assertThrows(() => fm.copyBetweenGrids(undefined, A, { communicator }), RangeError, "source");
  },

  "scalings, Schur products and rotations match their definitions"(setting) {
    const { alpha } = setting, A = setting.random(14, 19), B = setting.random(14, 19);
    const a = Reference.of(A), b = Reference.of(B);
    assertClose(fm.schurProduct(A, B), a.map((x, i, j) => times(x, b.at(i, j))), "Schur product");
    const [left, right] = [14, 19].map((size) => Reference.of(setting.random(size, 1)).entries());
    fm.scaleRows(A, left);
    fm.scaleColumns(A, right);
    fm.scale(A, alpha);
    const scaled = Reference.diagonal(left).times(a).times(Reference.diagonal(right));
    assertClose(A, scaled.scaled(alpha), "scalings");

    const sine = complex(alpha), rotation = { first: 11, second: 2, cosine: 0.5, sine };
    const G = (size: number) =>
      Reference.identity(size).map((one, i, j) => {
        if (![i, j].every((index) => index === 11 || index === 2)) return one;
        return i === j ? 0.5 : i === 11 ? sine : { re: -sine.re, im: sine.im };
      });
    fm.rotateRows(B, rotation);
    fm.rotateColumns(B, rotation);
    assertClose(B, G(14).times(b).times(G(19).op("transpose")), "rotations");
  },

  "norms, sums and traces match their definitions"(setting) {
    const A = setting.random(13, 22), B = setting.random(13, 22);
    A.set(7, 20, -3);
    A.set(2, 21, 3);
    const a = Reference.of(A), b = Reference.of(B), sizes = a.map(magnitude);
    const ones = (rows: number, columns: number) => new Reference(rows, columns, () => 1);
    const frobenius = Math.hypot(...a.entries().map(magnitude));
    assertAlmostEquals(fm.norm(A), frobenius, 1e-13);
    assertAlmostEquals(fm.norm(A, "one"), ones(1, 13).times(sizes).largest(), 1e-13);
    assertAlmostEquals(fm.norm(A, "infinity"), sizes.times(ones(22, 1)).largest(), 1e-13);
    assertEquals(fm.norm(A, "max"), 3);
    assertEquals(fm.largestEntry(A), { magnitude: 3, row: 7, column: 20 });
    const line = (rows: number, columns: number, data: Float64Array, scalar = A.scalar) =>
      fm.DenseMatrix.fromColumnMajor({ rows, columns, scalar, data });
    assertClose(line(1, 22, fm.columnSums(A)), ones(1, 13).times(a), "column sums");
    assertClose(line(13, 1, fm.rowSums(A)), a.times(ones(22, 1)), "row sums");
    const squares = ones(1, 13).times(sizes.map(({ re }) => re * re));
    assertClose(
      line(1, 22, fm.columnNorms(A), "real"),
      squares.map(({ re }) => re ** 0.5),
      "norms",
    );

    const traceOf = (M: Reference) =>
      M.map((x, i, j) => i === j ? x : 0).entries().reduce(plus, ZERO);
    const table = fm.contractedTraces([[A, B]], [[B, B], [A, A]], { conjugate: false });
    const transposed = (x: Reference, y: Reference) => traceOf(x.op("transpose").times(y));
    assertClose(
      Reference.diagonal([fm.dot(A, B, { conjugate: false }), fm.dot(A, B), ...table[0]]),
      Reference.diagonal([
        transposed(a, b),
        traceOf(a.op("adjoint").times(b)),
        plus(transposed(a, b), transposed(b, b)),
        plus(transposed(a, a), transposed(b, a)),
      ]),
      "traces",
    );
    fm.scale(A, 1e200);
    assertAlmostEquals(fm.norm(A) / 1e200, frobenius, 1e-13);
    A.set(3, 3, NaN);
    for (const kind of ["frobenius", "one", "infinity", "max"] as const) {
      assert(Number.isNaN(fm.norm(A, kind)), kind);
    }
  },

  "single precision stores half as much and computes to its own accuracy"(setting) {
    const single = { precision: "single" } as const, S = setting.positiveDefinite(18);
    const A = setting.holding(S, single), B = setting.random(18, 18);
    assert(A.data instanceof Float32Array);
    fm.copy(A, B);
    assertClose(
      B,
      S.map(({ re, im }) => ({ re: Math.fround(re), im: Math.fround(im) })),
      "copy",
      0,
    );
    assertClose(fm.multiply(fm.inverse(A), B), Reference.identity(18), "inverse", 1e-6);
    const { values, vectors } = fm.diagonalizeInPlace(A.clone()), Z = Reference.of(vectors);
    assertClose(S.times(Z), Z.times(Reference.diagonal(values)), "eigenvectors", 1e-6);
    fm.choleskyInPlace(A);
    assertClose(fm.multiply(A, A, { right: "adjoint" }), S, "Cholesky", 1e-6);
  },
};
