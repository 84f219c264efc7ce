import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { exactSpectrum } from "@testing/exact.ts";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import { NoGapError, Solver } from "./mod.ts";
import { assertPromise, randomMatrices } from "./testing/promise.ts";

const checks = new URL("./testing/checks.ts", import.meta.url);

Deno.test("a solver on workers survives errors and aborts, and analyses once", async () => {
  const solver = new Solver({ workers: 2 }),
    matrices = randomMatrices(40, { seed: 1, complex: true });
  const problem = { ...matrices, electrons: 31, kT: 0.02 }, points = [{ ...matrices, weight: 1 }];
  for (const [method, analyses] of [["pexsi", 1], ["diagonalize", 0], ["pexsi", 0]] as const) {
    const solution = await solver.solve(problem, { method });
    assertPromise(solution, points, problem);
    assertEquals([solution.workers, solution.analyses], [2, analyses]);
    await assertRejects(() => solver.solve(problem, { method: "purify" }), NoGapError);
  }
  const controller = new AbortController();
  const controls = {
    signal: controller.signal,
    onProgress: () => controller.abort(new Error("enough")),
  };
  await assertRejects(
    () => solver.solve(problem, { method: "pexsi", ...controls }),
    Error,
    "enough",
  );
  assertPromise(await solver.solve(problem), points, problem);
  solver.close();
});

Deno.test("a solver's answers about the spectrum match the exact levels", async () => {
  const solver = new Solver(), model = randomMatrices(30, { seed: 5 });
  const { levels } = exactSpectrum(model.hamiltonian, model.overlap), shifts = [-0.3, 0, 0.2];
  const { counts } = await solver.countLevels(model, { shifts });
  assertEquals([...counts], shifts.map((shift) => levels.filter((level) => level < shift).length));
  assertAlmostEquals(
    (await solver.spectralRange(model, { tolerance: 1e-7 })).highest,
    levels[29],
    1e-7,
  );
  assertAlmostEquals(
    (await solver.bandEdges({ ...model, electrons: 20 }, { tolerance: 1e-7 })).gap,
    levels[10] - levels[9],
    2e-7,
  );
  const lorentzians = levels.reduce(
    (sum, level) => sum + 2 * 0.05 / Math.PI / (level ** 2 + 0.05 ** 2),
    0,
  );
  assertAlmostEquals(
    (await solver.ldos(model, { energy: 0, broadening: 0.05 })).dos,
    lorentzians,
    1e-8,
  );
  const curve = await solver.electronCurve(model, { chemicalPotential: 0, kT: 0.02 });
  curve.chemicalPotentials.forEach((mu, at) => {
    assertAlmostEquals(
      curve.electrons[at],
      levels.reduce((sum, e) => sum + 2 / (1 + Math.exp((e - mu) / 0.02)), 0),
      0.2,
    );
  });
});

Deno.test("every method keeps the promise on 2 and 5 ranks", async () => {
  for (const ranks of [2, 5]) await onWorkers(checks, "everyMethodKeepsThePromise", { ranks });
});

Deno.test("every method keeps the promise under MPI", { ignore: !hasMpi("mpich") }, async () => {
  await onMpi(checks, "everyMethodKeepsThePromise", { ranks: 2, flavor: "mpich" });
});
