import { assert, assertEquals } from "@std/assert";
import { hasNativeKernels } from "@fermikit/kernels";
import { readMatrixFile, readSystemFiles } from "@fermikit/matrix-io/files";
import { sampleSystem } from "@fermikit/matrix-io";
import { cellPath, hasSamples, samplePath } from "@testing/resources.ts";
import fc from "fast-check";
import { type MatrixName, PexsiSolver } from "./mod.ts";
import { randomProblem } from "./testing/problems.ts";
import { assertPromise, assertWithin } from "./testing/promise.ts";

const matrices: MatrixName[] = ["density", "energyDensity", "freeEnergyDensity", "dDensityDT"];
const seeds = fc.noShrink(fc.integer({ min: 0, max: 1e5 }));
const ROOM_TEMPERATURE = 300 * 3.1668115634556e-6;

for (const backend of ["wasm", "native"] as const) {
  Deno.test({
    name: `solve() keeps the accuracy promise on random problems (${backend})`,
    ignore: backend === "native" && !hasNativeKernels(),
    fn() {
      const keepsPromise = (seed: number) => {
        const { tolerance, ...problem } = randomProblem(seed);
        const result = new PexsiSolver({ backend }).solve(problem, { tolerance, matrices });
        assertEquals(result.backend, backend);
        assertPromise(problem, result, tolerance);
      };
      fc.assert(fc.property(seeds, keepsPromise), { seed: backend.length, numRuns: 60 });
    },
  });
}

Deno.test("a stale guess, bracket, gap or history never costs accuracy", () => {
  const solver = new PexsiSolver();
  const energy = fc.double({ min: -1.5, max: 1.5, noNaN: true });
  const keepsPromise = (seed: number, guess: number, kind: number) => {
    const { tolerance, ...problem } = randomProblem(seed);
    const hints =
      [{ guess }, { bracket: [guess, guess + 0.1] as const }, { guess, gap: 0.3 }][kind];
    assertPromise(problem, solver.solve(problem, { tolerance, ...hints }), tolerance);
    const again = { ...problem, kT: 2 * problem.kT };
    assertPromise(again, solver.solve(again, { tolerance }), tolerance);
  };
  fc.assert(fc.property(seeds, energy, fc.nat(2), keepsPromise), { seed: 1, numRuns: 30 });
});

Deno.test("a guess that leads the poles into the noise of N(μ) falls back on counts", () => {
  const problem = randomProblem(2281);
  assertPromise(problem, new PexsiSolver().solve(problem, { guess: Math.sin(2281) }));
});

for (
  const [cell, kmesh, limits] of [
    ["silicon", [3, 3, 3], [8, 14]],
    ["aluminium", [3, 3, 3], [16, 26]],
  ] as const
) {
  Deno.test(`${cell} on a k-mesh needs at most ${limits.join(" and ")} poles`, async () => {
    const system = await readSystemFiles({ hamiltonian: cellPath(cell) });
    const { points, electrons } = sampleSystem(system, { kmesh });
    const channels = points.map(({ hamiltonians: [hamiltonian], overlap, weight }) => (
      { hamiltonian, overlap, weight }
    ));
    const problem = { channels, electrons, kT: ROOM_TEMPERATURE };
    [1e-6, 1e-8].forEach((tolerance, k) => {
      const result = new PexsiSolver().solve(problem, { tolerance });
      assertPromise(problem, result, tolerance);
      assert(result.selectedInversions <= limits[k], `${result.selectedInversions} inversions`);
    });
  });
}

Deno.test({
  name: "solve() gives ELSI's all-electron band energy, at 300 K and at 0 K",
  ignore: !hasSamples,
  async fn() {
    const [hamiltonian, overlap] = await Promise.all(
      ["H", "S"].map(async (name) =>
        (await readMatrixFile(samplePath(`elsi/${name}_real.csc`))).matrix
      ),
    );
    for (const kT of [ROOM_TEMPERATURE, 0]) {
      const problem = { channels: [{ hamiltonian, overlap }], electrons: 224, kT };
      const result = new PexsiSolver().solve(problem, { tolerance: 1e-10, matrices: [] });
      assertWithin("bandEnergy", result.bandEnergy, -2622.88214509316, 3e-6);
      assertWithin("μ", result.chemicalPotential, -0.2085, 0.0376 / 4);
    }
  },
});
