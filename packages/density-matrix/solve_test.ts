import { hasNativeKernels } from "@fermikit/kernels";
import { addCsr, csrEntry, csrFromDense, csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import { worstDifference } from "@testing/exact.ts";
import fc from "fast-check";
import { NoGapError, solve } from "./mod.ts";
import { assertPromise, randomMatrices } from "./testing/promise.ts";

const METHODS = ["pexsi", "diagonalize", "purify"] as const;
const twoLevels = csrFromDense([[-1, 0], [0, 1]]);

for (const backend of ["wasm", "native"] as const) {
  const ignore = backend === "native" && !hasNativeKernels();
  for (const method of METHODS) {
    Deno.test(
      `${method} on ${backend} keeps the promise, with any spin and k-points`,
      { ignore },
      async () => {
        const cases = fc.record({
          half: fc.integer({ min: 1, max: 9 }),
          seed: fc.nat(1000),
          complex: fc.boolean(),
          spin: fc.constantFrom("paired", "collinear", "moment", "spinor"),
          weights: fc.constantFrom([1], [0.25, 0.75]),
          filling: fc.integer({ min: 5, max: 95 }),
        });
        const property = fc.asyncProperty(
          cases,
          async ({ half, seed, complex, spin, weights, filling }) => {
            const size = 2 * half, gap = method === "purify", spinor = spin === "spinor";
            const kPoints = weights.map((weight, k) => ({
              ...randomMatrices(size, { seed: seed + k, complex, gap }),
              spinDown: spin === "collinear"
                ? randomMatrices(size, { seed: seed + 7, gap }).hamiltonian
                : undefined,
              weight,
            }));
            const electrons = (spinor ? 1 : 2) * size * (gap ? 0.5 : filling / 100);
            const moment = spin === "moment" ? (gap ? 0 : 0.1) : undefined;
            const solution = await solve({ kPoints, spinor, electrons, moment, kT: 0.01 }, {
              method,
              backend,
            });
            assertPromise(solution, kPoints, { electrons, g: spin === "paired" ? 2 : 1 });
            if (moment !== undefined) {
              assertAlmostEquals(solution.spin!.moment, moment, 2e-8 * size);
            }
            assertEquals([solution.method, solution.backend], [method, backend]);
          },
        );
        await fc.assert(property, { seed: 2, numRuns: 12 });
      },
    );
  }
}

for (const method of METHODS) {
  Deno.test(`${method} empties and fills two levels, and refuses what does not fit`, async () => {
    const fill = (electrons: number) =>
      solve({ hamiltonian: twoLevels, electrons, kT: 0.001 }, { method });
    for (const [electrons, diagonal] of [[0, [0, 0]], [2, [2, 0]], [4, [2, 2]]] as const) {
      const { density } = await fill(electrons);
      diagonal.forEach((expected, i) =>
        assertAlmostEquals(csrEntry(density!, i, i).re, expected, 2e-8)
      );
    }
    for (const electrons of [5, -1, NaN]) {
      await assertRejects(() => fill(electrons), RangeError, "electrons");
    }
    await assertRejects(
      () => solve({ hamiltonian: twoLevels, electrons: 2, kT: 0 }, { method, tolerance: 1e-30 }),
      RangeError,
      "1e-12",
    );
  });

  Deno.test(`${method} puts μ in the middle of a gap, whatever the guess or temperature`, async () => {
    for (const [guess, kT] of [[-0.9, 0.001], [0.9, 0.001], [0.9, 0]]) {
      const { chemicalPotential } = await solve({ hamiltonian: twoLevels, electrons: 2, kT }, {
        method,
        pexsi: { guess },
      });
      assertLess(Math.abs(chemicalPotential), 0.5);
    }
  });

  Deno.test(`${method} gives one P for H + 1000 S and for H in eV`, async () => {
    const { hamiltonian, overlap } = randomMatrices(12, { seed: 3, gap: method === "purify" });
    const plain = await solve({ hamiltonian, overlap, electrons: 12, kT: 0.01 }, { method });
    for (const [alpha, beta] of [[1, 1000], [27.211386245988, 0]]) {
      const moved = await solve({
        hamiltonian: addCsr(hamiltonian, overlap!, { alpha, beta }),
        overlap,
        electrons: 12,
        kT: 0.01 * alpha,
      }, { method });
      assertLess(worstDifference(moved.density!, plain.density!), 1e-7);
      assertAlmostEquals(
        (moved.chemicalPotential - beta) / alpha,
        plain.chemicalPotential,
        method === "purify" ? 0.5 : 1e-6,
      );
    }
  });

  Deno.test(`${method} blames an indefinite or nearly singular overlap`, async () => {
    const attempt = (s: number) =>
      solve({
        hamiltonian: twoLevels,
        overlap: csrFromDense([[1, s], [s, 1]]),
        electrons: 2,
        kT: 0.001,
      }, { method });
    assertStringIncludes(
      (await assertRejects(() => attempt(1.1), RangeError, "overlap")).message,
      "swap",
    );
    await assertRejects(() => attempt(1 - 1e-13), RangeError, "condition");
  });

  Deno.test(`${method} solves one site at a fixed μ, and keeps no matrices on request`, async () => {
    const solution = await solve({
      hamiltonian: csrFromDense([[-0.5]]),
      chemicalPotential: 0,
      kT: 0.001,
    }, { method, matrices: [] });
    assertAlmostEquals(solution.bandEnergy, -1, 1e-7);
    assertEquals([solution.density, solution.channels[0].energyDensity], [undefined, undefined]);
  });
}

Deno.test("a small defect in Hermiticity is symmetrised with a note; a large one names the entry", async () => {
  const attempt = (defect: number) =>
    solve({
      hamiltonian: csrFromDense([[0, 0.5], [{ re: 0.5, im: defect }, 0]]),
      electrons: 2,
      kT: 0,
    });
  const { notes, bandEnergy } = await attempt(3e-7);
  assertStringIncludes(notes.join(), "3.0e-7");
  assertAlmostEquals(bandEnergy, -1, 1e-12);
  await assertRejects(() => attempt(1e-2), RangeError, "entry (2, 1)");
});

Deno.test("at zero temperature a degenerate shell shares its electrons, and purify says that it has no gap", async () => {
  const triangle = csrFromDense([[0, -1, -1], [-1, 0, -1], [-1, -1, 0]]);
  for (const electrons of [3, 4]) {
    const { density, bandEnergy } = await solve({ hamiltonian: triangle, electrons, kT: 0 });
    for (const i of [0, 1, 2]) {
      assertAlmostEquals(csrEntry(density!, i, i).re, electrons / 3, 1e-12);
    }
    assertAlmostEquals(bandEnergy, electrons - 6, 1e-12);
  }
  await assertRejects(
    () => solve({ hamiltonian: triangle, electrons: 4, kT: 0 }, { method: "purify" }),
    NoGapError,
    "pexsi",
  );
});

Deno.test("auto takes poles for a long ring, and refuses what cannot fit, with the estimate", async () => {
  const size = 20_000, sites = [...Array(size).keys()];
  const hamiltonian = csrFromTriplets({
    rows: size,
    columns: size,
    rowIndices: [...sites, ...sites],
    columnIndices: [...sites, ...sites.map((i) => (i + 1) % size)],
    values: [...sites.map(() => 0.3), ...sites.map(() => -1)],
  }, { mirror: "symmetric" });
  const problem = { hamiltonian, electrons: size, kT: 0.01 };
  const { method, reason, chemicalPotential, dElectronsDMu } = await solve(problem, {
    matrices: [],
    memoryLimit: 1e9,
  });
  assertEquals(method, "pexsi");
  assert(reason.includes("diagonalize needs"), reason);
  assertAlmostEquals(chemicalPotential, 0.3, 3e-8 * size / dElectronsDMu);
  await assertRejects(
    () => solve(problem, { method: "diagonalize", memoryLimit: 1e9 }),
    RangeError,
    "needs about",
  );
  await assertRejects(() => solve(problem, { memoryLimit: 1e4 }), RangeError, "pexsi needs about");
  await assertRejects(
    () => solve(problem, { method: "purify", memoryLimit: 1e6 }),
    RangeError,
    "purify needs about",
  );
});

Deno.test("diagonalize refuses a tolerance that the rounding of a huge level would spoil", async () => {
  const hamiltonian = csrFromDense([[0, 1e-4, 1], [1e-4, 0, 1], [1, 1, 1e6]]);
  const attempt = (tolerance: number) =>
    solve({ hamiltonian, electrons: 2, kT: 1e-4 }, { method: "diagonalize", tolerance });
  await assertRejects(() => attempt(1e-10), Error, "rounding of the levels");
  assertEquals((await attempt(1e-4)).notes, []);
});

Deno.test("malformed problems are refused with the cause", async () => {
  const base = { hamiltonian: twoLevels, electrons: 2, kT: 0.01 };
  await assertRejects(() => solve({ ...base, kT: undefined }), RangeError, "kT");
  await assertRejects(
    () => solve({ ...base, overlap: csrFromDense([[1]]) }),
    RangeError,
    "one order",
  );
  await assertRejects(() => solve({ ...base, moment: 3 }), RangeError, "±2");
  await assertRejects(() => solve({ ...base, moment: 0, spinor: true }), RangeError, "spinors");
  await assertRejects(
    () => solve({ kPoints: [{ ...base, weight: 0.5 }], electrons: 2, kT: 0 }),
    RangeError,
    "weights",
  );
  await assertRejects(() => solve(base, { method: "guess" as never }), RangeError, "pexsi");
});

Deno.test("notes tell of an undetermined μ, but not of a defect in the last digits", async () => {
  const hamiltonian = csrFromDense([[-1, 0.5], [0.5 + 2e-13, 1]]);
  const notes = async (electrons: number, moment?: number) =>
    (await solve({ hamiltonian, electrons, moment, kT: 0.01 })).notes.map((note) =>
      note.split(":")[0]
    );
  assertEquals(await notes(2), []);
  assertEquals(await notes(0), ["All levels are empty"]);
  assertEquals(await notes(4), ["All levels are full"]);
  assertEquals(await notes(1, 1), ["All levels of spin down are empty"]);
});
