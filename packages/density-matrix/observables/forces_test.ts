import { addCsr, csrFromDense, type CsrMatrix, onPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertAlmostEquals, assertLess, assertThrows } from "@std/assert";
import { randomHermitian, worstDifference } from "@testing/exact.ts";
import { forces, solve } from "../mod.ts";
import { randomMatrices } from "../testing/promise.ts";

for (const method of ["pexsi", "diagonalize"] as const) {
  Deno.test(`forces() from ${method} match finite differences of the free energy`, async () => {
    const points = [0.4, 0.6].map((weight, seed) => ({
      ...randomMatrices(12, { seed, complex: true }),
      spinDown: randomMatrices(12, { seed: seed + 5 }).hamiltonian,
      weight,
    }));
    const names = ["hamiltonian", "overlap", "spinDown"] as const;
    const slopes = points.map((point, k) =>
      Object.fromEntries(
        names.map((
          name,
          n,
        ) => [
          name,
          onPattern(randomHermitian(12, { seed: 20 + 3 * k + n, complex: true }), point.overlap!),
        ]),
      )
    ) as Record<(typeof names)[number], CsrMatrix>[];
    const at = (x: number) => ({
      kPoints: points.map((point, k) => ({
        ...point,
        ...Object.fromEntries(
          names.map((name) => [name, addCsr(point[name]!, slopes[k][name], { beta: x })]),
        ),
      })),
      electrons: 9.5,
      kT: 0.05,
    });
    const energy = async (x: number) => (await solve(at(x), { method: "diagonalize" })).freeEnergy;
    const [force] = forces(await solve(at(0), { method }), [slopes]);
    assertAlmostEquals(force, (await energy(-1e-5) - await energy(1e-5)) / 2e-5, 1e-6);
  });

  Deno.test(`∂P/∂T, dN/dT and the entropy from ${method} match finite differences`, async () => {
    const model = { ...randomMatrices(10, { seed: 8, complex: true }), chemicalPotential: 0.05 },
      step = 1e-6;
    const solution = await solve({ ...model, kT: 0.05 }, {
      method,
      matrices: ["dDensityDT"],
      tolerance: 1e-10,
    });
    const [cold, hot] = await Promise.all(
      [-step, step].map((dT) => solve({ ...model, kT: 0.05 + dT }, { method: "diagonalize" })),
    );
    const slope = addCsr(hot.density!, cold.density!, { alpha: 0.5 / step, beta: -0.5 / step });
    assertLess(worstDifference(solution.dDensityDT!, slope), 1e-6);
    assertAlmostEquals(solution.dElectronsDT, (hot.electrons - cold.electrons) / (2 * step), 1e-6);
    const grand = ({ freeEnergy, electrons }: typeof hot) => freeEnergy - 0.05 * electrons;
    assertAlmostEquals(solution.entropy, (grand(cold) - grand(hot)) / (2 * step), 1e-6);
  });
}

Deno.test("forces() refuses a derivative outside the pattern, and a missing matrix", async () => {
  const problem = { hamiltonian: csrFromDense([[-1, 0], [0, 1]]), electrons: 2, kT: 0 };
  const [full, bare] = [await solve(problem), await solve(problem, { matrices: [] })];
  assertThrows(
    () => forces(full, [{ hamiltonian: csrFromDense([[0, 1], [1, 0]]) }]),
    RangeError,
    "outside the pattern",
  );
  assertThrows(() => forces(bare, [problem]), RangeError, '"density"');
});
