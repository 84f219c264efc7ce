import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { inertia } from "./mod.ts";
import { denseLevels, hopping, hoppingLevels, lattice, overlapOf } from "./testing/models.ts";

Deno.test("inertia() flags the level on a shift, and only that", () => {
  const { counts, onLevel, nudges, notes } = inertia(csrFromDense([[0, 1], [1, 0]]), {
    shifts: [0, 1],
  });
  assertEquals([counts, onLevel, nudges[0], notes.length], [[1, 1], [false, true], 0, 1]);
  assert(nudges[1] > 0 && nudges[1] < 1e-9);
  assertEquals(inertia(csrFromDense([[0]]), { shifts: [-1, 0, 1] }).counts, [0, 0, 1]);
});

Deno.test("inertia() counts a half-filled square lattice at its degenerate centre", () => {
  const { counts, onLevel } = inertia(hopping(60, 60), { shifts: [0, 1e-3] });
  assertEquals(counts, [
    (3600 - 60) / 2,
    hoppingLevels(60, 60).filter((level) => level < 1e-3).length,
  ]);
  assertEquals(onLevel, [true, false]);
});

Deno.test("inertia() agrees with diagonalization between all levels", () => {
  const models = fc.record({
    shape: fc.tuple(fc.integer({ min: 2, max: 4 }), fc.integer({ min: 1, max: 3 })),
    orbitals: fc.constantFrom(1, 2),
    scalar: fc.constantFrom("real", "complex"),
    onSite: fc.constantFrom(0, 1),
    seed: fc.nat(1000),
  });
  const agrees = fc.property(models, fc.integer({ min: 1, max: 7 }), (model, blockSize) => {
    const H = lattice(model), overlap = overlapOf(model), levels = denseLevels(H, overlap);
    const expected = [...levels.keys()].filter((k) => k > 0 && levels[k] - levels[k - 1] > 1e-4);
    const shifts = expected.map((k) => (levels[k - 1] + levels[k]) / 2);
    assertEquals(inertia(H, { overlap, shifts, blockSize }).counts, expected);
  });
  fc.assert(agrees, { seed: 1, numRuns: 60 });
});

Deno.test("inertia() refuses what has no real levels to count", () => {
  const H = hopping(2, 1), shifts = [0];
  const refuses = (action: () => unknown, text: string) => assertThrows(action, RangeError, text);
  refuses(() => inertia(csrFromDense([[0, 1], [1.01, 0]]), { shifts }), "not Hermitian");
  refuses(() => inertia(H, { shifts, overlap: csrFromDense([[1, 1.1], [1.1, 1]]) }), "swapped");
  const s = 1 - 1e-13;
  refuses(() => inertia(H, { shifts, overlap: csrFromDense([[1, s], [s, 1]]) }), "nearly singular");
  refuses(() => inertia(H, { shifts: [NaN] }), "finite");
});
