import { csrFromDense, csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seededRandom } from "@testing/random.ts";
import fc from "fast-check";
import { factorize, selectedInverse, SingularMatrixError } from "./mod.ts";
import { assertClose, assertSolves } from "./testing/checks.ts";
import { denseInverse, hopping, lattice, shifted } from "./testing/models.ts";

Deno.test("selectedInverse() matches the dense inverse for any kind, ordering and tiling", () => {
  const model = fc.record({
    shape: fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 3 })),
    orbitals: fc.integer({ min: 1, max: 3 }),
    scalar: fc.constantFrom("real", "complex"),
    symmetry: fc.constantFrom("hermitian", "symmetric", "general"),
    onSite: fc.constantFrom(0, 1e-9, 1),
    seed: fc.nat(1000),
  });
  const options = fc.record({
    shift: fc.constantFrom(0.01, { re: 0, im: 0.01 }, { re: 0.5, im: 0 }),
    ordering: fc.constantFrom("auto", "natural", "nested-dissection", "minimum-degree"),
    blockSize: fc.integer({ min: 1, max: 9 }),
  });
  const matches = fc.property(model, options, (model, options) => {
    const A = lattice(model), { inverse } = selectedInverse(A, options);
    assertClose(inverse.values, denseInverse(shifted(A, options.shift), inverse).values, 1e-9);
  });
  fc.assert(matches, { seed: 1, numRuns: 150 });
});

Deno.test("a matrix whose pivots all lie off the diagonal is inverted", () => {
  // A weighted cycle, which has no nonsingular leading block.
  const size = 30, rowIndices = [...Array(size).keys()], random = seededRandom(3);
  const columnIndices = rowIndices.map((i) => (i + 1) % size),
    values = rowIndices.map(() => 2 + random());
  const A = csrFromTriplets({ rows: size, columns: size, rowIndices, columnIndices, values });
  const { inverse } = selectedInverse(A, { blockSize: 4 });
  assertClose(inverse.values, denseInverse(A, inverse).values, 1e-14);
});

Deno.test("a large lattice with a zero diagonal is solved", () => {
  const A = hopping(40, 39);
  assertSolves(A, factorize(A).solve, 1e-11);
});

Deno.test("a shift close to degenerate levels is inverted with stricter pivots, not refused", () => {
  const A = hopping(11, 11), shift = { re: Math.SQRT2, im: 1e-7 };
  const { inverse } = selectedInverse(A, { shift, blockSize: 8 });
  assertClose(inverse.values, denseInverse(shifted(A, shift), inverse).values, 1e-7);
});

Deno.test("scaling rows and columns alike costs no accuracy", () => {
  const { values } = selectedInverse(csrFromDense([[1e-200, 1], [1, 3e200]])).inverse;
  [1.5e200, -0.5, -0.5, 0.5e-200].forEach((exact, k) =>
    assertAlmostEquals(values[k] / exact, 1, 1e-14)
  );
});

Deno.test("singular and nearly singular matrices are refused", () => {
  for (const rows of [[[0]], [[1, 2], [2, 4]], [[1, 1], [1, 1 + 1e-12]], [[1, 2], [0, 0]]]) {
    assertThrows(() => selectedInverse(csrFromDense(rows)), SingularMatrixError);
  }
  assertThrows(() => selectedInverse(hopping(2, 1), { shift: 1 }), SingularMatrixError, "shift");
  assertThrows(() => factorize(hopping(41, 1)), SingularMatrixError);
});

Deno.test("bad input is refused", () => {
  const A = hopping(2, 1);
  assertThrows(() => selectedInverse(csrFromDense([[1, 2]])), RangeError, "square");
  assertThrows(
    () => selectedInverse({ ...A, values: Float64Array.of(1, NaN) }),
    RangeError,
    "finite",
  );
  assertThrows(() => selectedInverse(A, { overlap: hopping(3, 1) }), RangeError, "order 3");
  assertThrows(() => selectedInverse(A, { shift: { re: 0, im: Infinity } }), RangeError, "finite");
});

Deno.test("factorize() solves for a zero right-hand side, and for none", () => {
  const { solve } = factorize(hopping(4, 1));
  assertEquals(solve(new Float64Array(4)).map(Math.abs), new Float64Array(4));
  assertEquals(solve(new Float64Array(0)).length, 0);
});
