import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { onWorkers } from "@testing/ranks.ts";
import fc from "fast-check";
import { Matrix } from "ml-matrix";
import * as csr from "./mod.ts";
import { randomTriplets } from "./testing/checks.ts";

/** The real and imaginary parts, summed straight from the list. */
function parts(t: csr.Triplets) {
  const width = t.scalar === "complex" ? 2 : 1,
    sums = [0, 1].map(() => Matrix.zeros(t.rows, t.columns));
  for (let k = 0; k < t.values.length; k++) {
    const at = Math.floor(k / width), [i, j] = [t.rowIndices[at], t.columnIndices[at]];
    sums[k % width].set(i, j, sums[k % width].get(i, j) + t.values[k]);
  }
  return sums;
}

function assertParts(actual: csr.CsrMatrix, [re, im]: Matrix[]) {
  csr.checkCsr(actual);
  const expected = re.to2DArray().map((row, i) => row.map((x, j) => ({ re: x, im: im.get(i, j) })));
  assertEquals(expected.map((row, i) => row.map((_, j) => csr.csrEntry(actual, i, j))), expected);
}

Deno.test("CSR operations match ml-matrix", () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 9 }),
    fc.boolean(),
    fc.boolean(),
    fc.nat(),
    (n, p, q, seed) => {
      const [s, t] = [randomTriplets(n, n, p, seed), randomTriplets(n, n, q, seed + 1)];
      const [A, B] = [csr.csrFromTriplets(s), csr.csrFromTriplets(t)];
      const [[a, b], [c, d]] = [parts(s), parts(t)];
      assertParts(A, [a, b]);
      assertParts(csr.transposeCsr(A, { conjugate: true }), [a.transpose(), b.transpose().neg()]);
      assertParts(csr.addCsr(A, B, { beta: { re: 0, im: 1 } }), [
        Matrix.sub(a, d),
        Matrix.add(b, c),
      ]);
      assertParts(csr.addCsr(A, B, { beta: -1 }), [Matrix.sub(a, c), Matrix.sub(b, d)]);
      const order = [...Array(n).keys()].map((i) => (i + 2) % n);
      assertParts(csr.permuteCsr(A, order), [a, b].map((part) => part.selection(order, order)));
      assertEquals(csr.traceOfProduct(A, B), {
        re: a.mmul(c).sub(b.mmul(d)).trace(),
        im: a.mmul(d).add(b.mmul(c)).trace(),
      });
      const offDiagonal = (part: Matrix) => part.transpose().sub(Matrix.diag(part.diag()));
      assertParts(csr.csrFromTriplets(s, { mirror: "hermitian" }), [
        offDiagonal(a).add(a),
        offDiagonal(b).neg().add(b),
      ]);

      const squares = a.transpose().sub(a).pow(2).add(b.transpose().add(b).pow(2));
      assertAlmostEquals(csr.hermitianDefect(A).defect ** 2, squares.max(), 1e-9);
      assertEquals(csr.hermitianDefect(csr.hermitianPart(A)).defect, 0);

      const y = new Float64Array(p ? 2 * n : n);
      csr.multiplyCsrVector(A, y.map(() => 1), y);
      const [re, im] = [a.sum("row"), b.sum("row")];
      assertEquals([...y], p ? re.flatMap((x, i) => [x - im[i], x + im[i]]) : re);
    },
  );
  fc.assert(property, { seed: 1 });
});

Deno.test("entries at offset 2³² stay distinct, and a dense copy is refused with its size", () => {
  const A = csr.csrFromTriplets({
    rows: 70_000,
    columns: 70_000,
    rowIndices: [0, 47296, 61356],
    columnIndices: [0, 61356, 47296],
    values: [1, 2, 3],
  });
  assertEquals([...A.values], [1, 2, 3]);
  assertThrows(() => csr.csrToDense(A), RangeError, "39.2 GB");
});

Deno.test("malformed matrices are refused with the cause", () => {
  const A = csr.csrFromDense([[1, 2], [0, 3]]);
  assertThrows(
    () => csr.checkCsr({ ...A, values: Float64Array.of(1, NaN, 3) }),
    RangeError,
    "(0, 1)",
  );
  assertThrows(
    () => csr.checkCsr({ ...A, columnIndices: Int32Array.of(1, 0, 1) }),
    RangeError,
    "order",
  );
  assertThrows(() => csr.csrFromTriplets({ ...A, rowIndices: [0, 0, 2] }), RangeError, "(2, 1)");
  assertThrows(() => csr.addCsr(A, csr.csrIdentity(3)), RangeError, "3×3");
});

Deno.test("distributed rows survive every move, also where ranks own nothing", async () => {
  const checks = new URL("./testing/checks.ts", import.meta.url);
  for (const ranks of [1, 2, 5]) await onWorkers(checks, "rowsSurviveEveryMove", { ranks });
});

Deno.test("multiplyCsrVector() may overwrite its input", () => {
  const x = Float64Array.of(1, 1);
  csr.multiplyCsrVector(csr.csrFromDense([[1, 2], [3, 4]]), x, x);
  assertEquals([...x], [3, 7]);
});

Deno.test("hermitianDefect() does not pass NaN for Hermitian", () => {
  const { defect, row, column } = csr.hermitianDefect(csr.csrFromDense([[1, NaN], [0, 1]]));
  assertEquals([defect, row, column], [NaN, 1, 0]);
});
