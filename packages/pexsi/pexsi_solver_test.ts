import {
  addCsr,
  csrEntry,
  csrFromDense,
  csrIdentity,
  type CsrMatrix,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { exactSpectrum, worstDifference } from "@testing/exact.ts";
import { levelSums } from "./internal.ts";
import { ConvergenceError, type PexsiOptions, type PexsiProblem, PexsiSolver } from "./mod.ts";
import { copies, diagonal, ring, squareLattice } from "./testing/models.ts";
import { assertPromise, assertWithin } from "./testing/promise.ts";

const single = (hamiltonian: CsrMatrix, overlap?: CsrMatrix) => ({
  channels: [{ hamiltonian, overlap }],
});

function solveAndCheck(
  problem: PexsiProblem,
  options: PexsiOptions = {},
  solver = new PexsiSolver(),
) {
  const result = solver.solve(problem, options);
  assertPromise(problem, result, options.tolerance);
  return result;
}

const twoLevels = { ...single(diagonal([-1, 1])), kT: 0.001 };
const metal = {
  ...single(ring(40, (i) => 0.3 * Math.sin(i), -1), ring(40, 1, 0.1)),
  electrons: 31,
  kT: 0.02,
};
const insulator = { ...single(ring(20, 0.1, (i) => i % 2 ? -1 : -0.5)), electrons: 20, kT: 0.001 };

Deno.test("a half-filled ring of 20 000 sites has μ at its on-site energy", () => {
  const problem = { ...single(ring(20000, 0.3, -1)), electrons: 20000, kT: 0.01 };
  const result = new PexsiSolver().solve(problem, { matrices: [] });
  assertWithin("μ", result.chemicalPotential, 0.3, 3e-8 * Math.PI);
  assertEquals(Object.keys(result.channels[0]), ["electrons"]);
});

Deno.test("no electrons give P = 0, a full basis 2I, and anything beyond is refused", () => {
  for (const kT of [0.001, 0]) {
    for (const electrons of [0, 4]) {
      const { density } = solveAndCheck({ ...twoLevels, kT, electrons }).channels[0];
      assertWithin("P", csrEntry(density!, 1, 1).re, electrons / 2, 2e-8);
    }
  }
  for (const electrons of [5, -1, NaN]) {
    const solve = () => new PexsiSolver().solve({ ...twoLevels, electrons });
    assertThrows(solve, RangeError, `Cannot place ${electrons} electrons`);
  }
});

Deno.test("a tolerance out of reach is an error that names what is possible", () => {
  const solve = (kT: number, tolerance: number) => () =>
    new PexsiSolver().solve({ ...metal, kT }, { tolerance });
  assertThrows(solve(0.01, 1e-30), RangeError, "1e-12");
  assertThrows(solve(1e-8, 1e-12), ConvergenceError, "the least error reached");
});

Deno.test("warm starts at the edges of a gap end near its middle", () => {
  for (const guess of [-0.9, 0.9]) {
    const result = solveAndCheck({ ...twoLevels, electrons: 2 }, { guess });
    assertWithin("μ", result.chemicalPotential, 0, 0.25);
  }
});

Deno.test("shifting or scaling H moves μ and leaves P", () => {
  const { hamiltonian, overlap } = metal.channels[0];
  const reference = solveAndCheck(metal);
  for (const [alpha, beta] of [[1, 1000], [27.211386245988, 0], [2, 0], [1e-18, 0]]) {
    const moved = single(addCsr(hamiltonian, overlap!, { alpha, beta }), overlap);
    const result = solveAndCheck({ ...metal, ...moved, kT: alpha * metal.kT });
    assertWithin("μ", (result.chemicalPotential - beta) / alpha, reference.chemicalPotential, 2e-7);
    assert(worstDifference(result.channels[0].density!, reference.channels[0].density!) < 1e-7);
  }
});

Deno.test("one orbital, a diagonal or zero matrix and separate molecules are solved", () => {
  solveAndCheck({ ...single(diagonal([0.4]), diagonal([2])), electrons: 0.5, kT: 0.001 });
  solveAndCheck({ ...single(diagonal([0, 0, 0])), electrons: 2, kT: 0.001 });
  solveAndCheck({ ...single(diagonal([-1, 0, 0, 1])), electrons: 4, kT: 0.001 });
  solveAndCheck({ ...single(copies(ring(3, 0, -1), 2)), electrons: 5, kT: 0.001 });
});

Deno.test("a ring threaded by flux gives P, not its transpose", () => {
  const hopping = { re: -Math.cos(0.3), im: -Math.sin(0.3) };
  const problem = { ...single(ring(4, 0, hopping), ring(4, 1, 0.1)), electrons: 4, kT: 0.05 };
  const { density } = solveAndCheck(problem).channels[0];
  assert(Math.abs(csrEntry(density!, 0, 1).im) > 0.1);
});

Deno.test("a zero diagonal with μ on degenerate levels stays accurate", () => {
  for (const tolerance of [1e-8, 1e-11]) {
    solveAndCheck({ ...single(ring(16, 0, -1)), electrons: 16, kT: 0.001 }, { tolerance });
  }
});

Deno.test("pivots that grow at poles close to the axis do not spoil the result", () => {
  solveAndCheck({ ...single(squareLattice(8)), electrons: 64, kT: 1e-5 });
});

Deno.test("an inverse that rounding has spoiled is made again with stricter pivots", () => {
  const result = solveAndCheck({ ...single(squareLattice(12)), electrons: 72, kT: 3e-5 });
  assert(result.selectedInversions > result.poles);
  assertEquals(result.notes, []);
});

Deno.test("nearly empty levels far from zero keep the band energy at a fixed μ", () => {
  for (const chemicalPotential of [999.79, 999.8, 999.803]) {
    const problem = { ...single(ring(60, 1000, -0.1)), chemicalPotential, kT: 0.001 };
    solveAndCheck(problem, { tolerance: 1e-4 });
  }
});

Deno.test("an indefinite overlap is blamed, with the swap as a remedy", () => {
  const { hamiltonian, overlap } = metal.channels[0];
  const barely = addCsr(ring(40, 1, 0.5), csrIdentity(40), { beta: -1e-3 });
  for (
    const system of [
      single(diagonal([-1, 1]), csrFromDense([[1, 1.1], [1.1, 1]])),
      single(overlap!, hamiltonian),
      single(hamiltonian, barely),
    ]
  ) {
    const solve = () => new PexsiSolver().solve({ ...system, electrons: 2, kT: 0.01 });
    assert(/overlap.*not positive definite.*swap/.test(assertThrows(solve, RangeError).message));
  }
});

Deno.test("an ill-conditioned overlap is refused or draws a warning", () => {
  const solve = (s: number) => {
    const system = single(diagonal([-1, 1]), csrFromDense([[1, s], [s, 1]]));
    return new PexsiSolver().solve({ ...system, electrons: 2, kT: 0.01 }, { tolerance: 1e-6 });
  };
  assertThrows(() => solve(1 - 1e-13), RangeError, "ill-conditioned");
  assert(solve(1 - 3e-9).notes[0].includes("ill-conditioned"));
  assertEquals(solve(0.99).notes, []);
});

Deno.test("a matrix that is not Hermitian is refused", () => {
  const problem = { ...single(csrFromDense([[0, 1], [0.99, 0]])), electrons: 2, kT: 0.01 };
  assertThrows(() => new PexsiSolver().solve(problem), RangeError, "not Hermitian");
});

Deno.test("zero temperature works in a gap and is an error without one", () => {
  assertEquals(solveAndCheck({ ...insulator, kT: 0 }).entropy, 0);
  solveAndCheck({ channels: insulator.channels, chemicalPotential: 0.55, kT: 0 });
  solveAndCheck({ ...single(diagonal([-1, -1e-5, 1e-5, 1])), electrons: 4, kT: 0 });
  for (const filling of [{ electrons: 4 }, { electrons: 1 }, { chemicalPotential: 0 }]) {
    const problem = { ...single(diagonal([-1, 0, 0, 1])), ...filling, kT: 0 };
    assertThrows(() => new PexsiSolver().solve(problem), ConvergenceError, "no gap");
  }
});

Deno.test("entropy, derivatives and μ at zero temperature match the levels", () => {
  const { hamiltonian, overlap } = metal.channels[0];
  const levels = [{ energies: exactSpectrum(hamiltonian, overlap).levels, weight: 2 }];
  const { channels, kT } = metal;
  for (const filling of [{ electrons: 31 }, { chemicalPotential: -0.6 }]) {
    const result = solveAndCheck({ channels, kT, ...filling });
    const exact = levelSums(levels, { chemicalPotential: result.chemicalPotential, kT });
    for (const name of ["entropy", "dElectronsDMu", "dElectronsDT"] as const) {
      assertWithin(name, result[name], exact[name], 1e-4 * Math.abs(exact[name]));
    }
  }
  // A third of the band of a long ring is filled up to −2 cos(π/3).
  const warm = new PexsiSolver().solve({ ...single(ring(600, 0, -1)), electrons: 400, kT: 0.05 });
  assert(Math.abs(warm.chemicalPotential + 1) > 1e-3);
  assertWithin("μ(0)", warm.zeroTemperatureChemicalPotential, -1, 1e-4);
});

Deno.test("later steps of a loop need no analysis and at most four counts", () => {
  const cases = [
    { hopping: -1, electrons: 59, overlap: undefined },
    { hopping: -1, electrons: 59, overlap: ring(80, 1, 0.1) },
    { hopping: (i: number) => i % 2 ? -1 : -0.5, electrons: 80, overlap: undefined },
    { hopping: (i: number) => i % 2 ? -1 : -0.5, electrons: 80, overlap: ring(80, 1, 0.1) },
  ];
  for (const { hopping, electrons, overlap } of cases) {
    const solver = new PexsiSolver();
    for (let step = 0; step < 4; step++) {
      const hamiltonian = ring(80, (i) => (1 + Math.cos(i)) * 0.05 / (1 + step), hopping);
      const problem = { ...single(hamiltonian, overlap), electrons, kT: 0.01 };
      const result = solver.solve(problem, { tolerance: 1e-6 });
      assertEquals(result.analyses, step === 0 ? 1 : 0);
      assert(step === 0 || result.inertiaCounts <= 4, `${result.inertiaCounts} counts`);
      if (step === 3) assertPromise(problem, result, 1e-6);
    }
  }
});

Deno.test("a gap that has widened to one side moves μ to its new middle", () => {
  const solver = new PexsiSolver();
  const overlap = ring(4, 1, 0.01);
  for (const [bottom, isConfirmed] of [[1, false], [1.05, true], [9, false]] as const) {
    // The mean of the diagonal stays the same, so nothing hints at the change.
    const hamiltonian = diagonal([-2 - bottom, -1, bottom, 12]);
    const problem = { ...single(hamiltonian, overlap), electrons: 4, kT: 0.001 };
    assertEquals(solveAndCheck(problem, {}, solver).inertiaCounts <= 4, isConfirmed);
  }
});

Deno.test("a root outside the window adds poles, within the iteration limit", () => {
  const { chemicalPotential } = solveAndCheck(metal);
  const guess = chemicalPotential + 0.9 * metal.kT;
  const result = solveAndCheck(metal, { guess });
  const sweeps = result.history.filter(({ stage }) => stage === "poles");
  assertEquals(sweeps.length, 2);
  assertEquals(result.selectedInversions, result.poles);
  const limited = () => new PexsiSolver().solve(metal, { guess, maxIterations: 1 });
  assertThrows(limited, ConvergenceError, "maxIterations");
});

Deno.test("the pole count can be set, but not too low", () => {
  assertEquals(solveAndCheck(metal, { poles: 22 }).poles, 22);
  assertThrows(() => solveAndCheck(metal, { poles: 5 }), ConvergenceError, "more than 5 poles");
});

Deno.test("inverses that do not fit are repeated, and a pole that does not is refused", () => {
  const solve = (memoryLimit: number) => solveAndCheck(metal, {}, new PexsiSolver({ memoryLimit }));
  const { message } = assertThrows(() => solve(100), RangeError, "Cannot fit a pole in memory");
  const needed = 1e6 * Number(/about (\S+) MB/.exec(message)![1]);
  const { poles, selectedInversions, notes } = solve(1.01 * needed + 5 * 16 * 80);
  assert(poles < selectedInversions && selectedInversions < 2 * poles);
  assert(notes[0].includes("repeated"));
});

Deno.test("progress is reported and a signal ends the solve", () => {
  const controller = new AbortController();
  const stages = new Set<string>();
  const onProgress = ({ stage }: { stage: string }) => {
    stages.add(stage);
    if (stage === "poles") controller.abort(new Error("enough"));
  };
  const solver = new PexsiSolver();
  assertThrows(
    () => solver.solve(metal, { onProgress, signal: controller.signal }),
    Error,
    "enough",
  );
  assert(stages.has("inertia"));
  solveAndCheck(metal, {}, solver);
});

Deno.test("wrong calls are refused", () => {
  const calls: [Partial<PexsiProblem>, PexsiOptions, string][] = [
    [{ kT: -1 }, {}, "kT = -1"],
    [{ chemicalPotential: 0 }, {}, "not both"],
    [{ electrons: undefined }, {}, "not neither"],
    [{ channels: [] }, {}, "without a Hamiltonian"],
    [single(diagonal([1, 2]), diagonal([1])), {}, "order 2 and 1"],
    [{ channels: [{ hamiltonian: ring(40, 0, 1), weight: -1 }] }, {}, "weight"],
    [{ ...single(diagonal([1, 2])), electrons: 1 }, { root: 1 }, "root"],
    [{}, { matrices: ["rho" as "density"] }, "rho"],
    [{}, { bracket: [1, 0] }, "bracket"],
    [{}, { poles: 1.5 }, "poles"],
  ];
  for (const [change, options, words] of calls) {
    assertThrows(
      () => new PexsiSolver().solve({ ...metal, ...change }, options),
      RangeError,
      words,
    );
  }
  assertThrows(() => new PexsiSolver({ ranksPerPole: 2 }), RangeError, "divisor");
});
