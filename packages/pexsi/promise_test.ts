import { assert, assertEquals } from "@std/assert";
import { hasNativeKernels } from "@fermikit/kernels";
import { readMatrixFile, readSystemFiles } from "@fermikit/matrix-io/files";
import { sampleSystem } from "@fermikit/matrix-io";
import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { cellPath, hasSamples, samplePath } from "@testing/resources.ts";
import fc from "fast-check";
import { levelSums } from "./internal.ts";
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

/** Σ weight · u u† over orthonormal plane waves u, which are complex. */
function fromWaves(weights: readonly number[]): CsrMatrix {
  const n = weights.length, entries = [...Array(n * n).keys()];
  const rowIndices = entries.map((k) => Math.floor(k / n)),
    columnIndices = entries.map((k) => k % n);
  const values = entries.flatMap((k) => {
    const angle = 2 * Math.PI * (rowIndices[k] - columnIndices[k]) / n;
    return [Math.cos, Math.sin].map((part) =>
      weights.reduce((sum, weight, q) => sum + weight * part(q * angle) / n, 0)
    );
  });
  return csrFromTriplets({
    rows: n,
    columns: n,
    scalar: "complex",
    rowIndices,
    columnIndices,
    values,
  });
}

Deno.test("solve() keeps the promise with core levels and an ill-conditioned overlap", () => {
  const levels = [-20, -0.8, 1.5, -0.4, 0.3, 2];
  for (const least of [1e-2, 1e-4, 1e-6]) {
    const norms = [1.3, 0.7, least, 2, 1, 0.9];
    const channels = [{
      hamiltonian: fromWaves(levels.map((level, q) => level * norms[q])),
      overlap: fromWaves(norms),
    }];
    const solver = new PexsiSolver();
    // This leaves only a loose bound on the condition number behind.
    solver.countLevels({ channels }, [0]);
    for (const [electrons, kT] of [[6, 0], [6, 0.5], [7, 0.01], [12, 0.01]]) {
      const problem = { channels, electrons, kT }, result = solver.solve(problem);
      assertPromise(problem, result);
      assertEquals(result.notes, []);
    }
  }
});

Deno.test("solve() keeps the energies of many shallow levels above one core level", () => {
  const n = 3000, sites = [...Array(n).keys()];
  const energies = Float64Array.from(sites, (i) => i ? -0.3 * Math.cos(Math.PI * i / n) : -1000);
  const hamiltonian = csrFromTriplets({
    rows: n,
    columns: n,
    rowIndices: sites,
    columnIndices: sites,
    values: energies,
  });
  for (const kT of [0.003, 0.0095, 0.03]) {
    const ensemble = { chemicalPotential: 0.15, kT };
    const exact = levelSums([{ energies, weight: 2 }], ensemble);
    const result = new PexsiSolver().solve({ channels: [{ hamiltonian }], ...ensemble });
    for (const name of ["bandEnergy", "freeEnergy"] as const) {
      assertWithin(name, result[name], exact[name], 1e-7 * n);
    }
  }
});
