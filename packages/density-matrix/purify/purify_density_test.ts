import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertThrows,
} from "@std/assert";
import fc from "fast-check";
import { addCsr, csrFromDense, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { worstDifference } from "@testing/exact.ts";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import { estimatePurifyCost } from "./estimate_cost.ts";
import { NoGapError, type PurificationStep, purifyDensity, type PurifyProblem } from "./mod.ts";
import { assertPromiseKept, solveExactly } from "./testing/checks.ts";
import { chain, diagonalMatrix, randomInsulator } from "./testing/models.ts";

const CHECKS = new URL("./testing/checks.ts", import.meta.url);

function orthonormal(hamiltonian: CsrMatrix, rest: Omit<PurifyProblem, "channels">): PurifyProblem {
  return { channels: [{ hamiltonian }], ...rest };
}

Deno.test("purifyDensity() keeps the accuracy promise on random insulators", () => {
  const cases = fc.record({
    size: fc.integer({ min: 2, max: 40 }),
    seed: fc.nat(1000),
    complex: fc.boolean(),
    fixed: fc.boolean(),
    tolerance: fc.constantFrom(0.1, 1e-3, 1e-8, 1e-12),
    backend: fc.constantFrom("wasm" as const, "auto" as const),
  });
  fc.assert(
    fc.property(cases, ({ size, seed, complex, fixed, ...options }) => {
      const filling = fixed ? { chemicalPotential: 0.1 } : { electrons: 2 * Math.ceil(size / 3) };
      assertPromiseKept({ channels: [randomInsulator(size, seed, complex)], ...filling }, options);
    }),
    { seed: 4, numRuns: 20 },
  );
});

Deno.test("purifyDensity() finds any gap of a small spectrum", () => {
  const channel = randomInsulator(12, 3, true), exact = [solveExactly(channel)];
  for (let electrons = 0; electrons <= 24; electrons += 2) {
    assertPromiseKept({ channels: [channel], electrons }, {}, exact);
  }
});

Deno.test("purifyDensity() locates an edge of the gap that ends the spectrum", () => {
  for (const electrons of [2, 6]) {
    assertPromiseKept(orthonormal(diagonalMatrix(-1, 0, 0, 1), { electrons }));
  }
  const result = purifyDensity(orthonormal(diagonalMatrix(-1, 1e6), { chemicalPotential: 0 }));
  assertAlmostEquals(result.bandEnergy, -2, 1e-7);
});

Deno.test("purifyDensity() converges across gaps that are narrow against the spectrum", () => {
  for (const levels of [[-21, 0, 2, 118], [-70, -8, 10, 1245], [-97, -4, 6, 614]]) {
    assertPromiseKept(orthonormal(diagonalMatrix(...levels), { electrons: 4 }));
  }
  for (let highest = 2; highest < 2e5; highest *= 1.4) {
    const H = diagonalMatrix(-20, -0.7, -0.4, -0.37, 0.64, highest);
    assertPromiseKept(orthonormal(H, { electrons: 8 }));
  }
});

Deno.test("purifyDensity() keeps the energy below the high levels of a nearly dependent basis", () => {
  for (const s of [1 - 1e-4, 1 - 1e-5, 1 - 1e-6]) {
    // The levels are −1 / (1 + s), 1 / (1 − s) and 0.5, which no diagonal entry betrays.
    const hamiltonian = csrFromDense([[0, -1, 0], [-1, 0, 0], [0, 0, 0.5]]);
    const overlap = csrFromDense([[1, s, 0], [s, 1, 0], [0, 0, 1]]);
    for (const tolerance of [1e-2, 1e-3, 1e-5, 1e-8]) {
      const problem = { channels: [{ hamiltonian, overlap }], electrons: 2 };
      const { bandEnergy } = purifyDensity(problem, { tolerance });
      assertAlmostEquals(bandEnergy, -2 / (1 + s), 30 * tolerance);
    }
  }
});

Deno.test("purifyDensity() truncates as the tolerance allows, and its error follows", () => {
  const problem = orthonormal(chain(200, [-1, -0.5]), { electrons: 200 });
  const exact = [solveExactly(problem.channels[0])];
  const runs = [1e-3, 1e-6, 1e-9].map((tolerance) => {
    const steps: PurificationStep[] = [];
    const { channels } = assertPromiseKept(problem, {
      tolerance,
      onStep: (step) => steps.push(step),
    }, exact);
    assert(steps.some((step) => step.stretch > 1));
    return {
      entries: steps.at(-1)!.entries,
      error: worstDifference(channels[0].density!, exact[0].matrix((e) => e < 0 ? 2 : 0)),
    };
  });
  assertLess(runs[0].entries, runs[2].entries);
  assertGreater(runs[0].error, runs[2].error);
});

Deno.test("purifyDensity() stores entries in proportion to the length of a chain", () => {
  const [short, long] = [500, 5000].map((size) => {
    let entries = 0;
    const onStep = (step: PurificationStep) => entries += step.entries;
    purifyDensity(orthonormal(chain(size, [-1, -0.3]), { electrons: size }), {
      tolerance: 1e-5,
      onStep,
      matrices: [],
    });
    return entries;
  });
  assertLess(long, 13 * short);
});

Deno.test("purifyDensity() shares one chemical potential among spins and weighted k-points", () => {
  const up = randomInsulator(9, 1), { overlap } = up;
  const down = { hamiltonian: addCsr(up.hamiltonian, overlap, { beta: 9 }), overlap };
  const spins = assertPromiseKept({ channels: [up, down], electrons: 3, spinDegeneracy: 1 });
  assertEquals(spins.channels.map((channel) => channel.electrons), [3, 0]);

  const channels = [0.125, 0.5, 0.375].map((weight, k) => ({
    ...randomInsulator(9, k, k > 0),
    weight,
  }));
  assertPromiseKept({ channels, electrons: 6, kT: 0.001 });
  assertThrows(() => purifyDensity({ channels, electrons: 6.1 }), NoGapError);
});

Deno.test("purifyDensity() handles the smallest, the empty and the full", () => {
  const H = diagonalMatrix(-1, 1);
  const diagonal = (
    rest: Omit<PurifyProblem, "channels">,
  ) => [...assertPromiseKept(orthonormal(H, { kT: 0.001, ...rest })).channels[0].density!.values];
  assertEquals(diagonal({ electrons: 0 }), [0, 0]);
  assertEquals(diagonal({ electrons: 4 }), [2, 2]);
  assertEquals(diagonal({ chemicalPotential: -3 }), [0, 0]);
  assertEquals(diagonal({ chemicalPotential: 1.1 }), [2, 2]);
  assertAlmostEquals(diagonal({ chemicalPotential: 0.95 })[1], 0, 1e-8);
  assertAlmostEquals(
    assertPromiseKept(orthonormal(H, { electrons: 2, kT: 0.001 })).chemicalPotential,
    0,
    0.05,
  );
  assertPromiseKept(orthonormal(diagonalMatrix(0), { electrons: 2 }));
  assertPromiseKept(orthonormal(chain(8, [-1, 0]), { electrons: 8 }));
  for (const electrons of [5, -1, NaN]) {
    assertThrows(() => purifyDensity(orthonormal(H, { electrons })), RangeError, "Cannot place");
  }
  assertThrows(
    () => purifyDensity(orthonormal(H, { electrons: 2 }), { tolerance: 1e-30 }),
    RangeError,
    "1e-12",
  );
});

Deno.test("purifyDensity() does not depend on the origin or the unit of energy", () => {
  const { hamiltonian, overlap } = randomInsulator(30, 8);
  const { chemicalPotential, channels: [{ density }] } = purifyDensity({
    channels: [{ hamiltonian, overlap }],
    electrons: 20,
  });
  for (const [alpha, beta] of [[1, 1000], [27.2, 0], [1e-6, 0]]) {
    const moved = purifyDensity({
      channels: [{ hamiltonian: addCsr(hamiltonian, overlap, { alpha, beta }), overlap }],
      electrons: 20,
    });
    assertAlmostEquals(moved.chemicalPotential, alpha * chemicalPotential + beta, 0.02 * alpha);
    moved.channels[0].density!.values.forEach((value, k) =>
      assertAlmostEquals(value, density!.values[k], 1e-8)
    );
  }
});

Deno.test("purifyDensity() resolves a narrow gap above deep levels", () => {
  const hamiltonian = addCsr(diagonalMatrix(-500, -40, -1, -0.3, -0.299, 0.5, 3), chain(7, [1e-4]));
  assertPromiseKept(orthonormal(hamiltonian, { electrons: 8 }));
});

Deno.test("purifyDensity() keeps the energies accurate below very high levels", () => {
  const sites = Array.from({ length: 100 }, (_, i) => i % 10 === 1 ? 3000 + 9 * i : i % 2 - 0.5);
  const hamiltonian = addCsr(chain(100, [-0.1, -0.05]), diagonalMatrix(...sites));
  const channel = { hamiltonian, overlap: chain(100, [0.2, 0.1], { onSite: 1 }) };
  const exact = [solveExactly(channel)];
  for (const tolerance of [1e-3, 1e-6, 1e-8]) {
    assertPromiseKept({ channels: [channel], electrons: 100 }, { tolerance }, exact);
  }
});

Deno.test("purifyDensity() says that there is no gap, and names the methods that work", () => {
  const ring = (size: number) => chain(size, [-1], { onSite: 0.3, closed: true });
  const gapless: PurifyProblem[] = [
    orthonormal(diagonalMatrix(-1, 0, 0, 1), { electrons: 4 }),
    orthonormal(diagonalMatrix(-1, 0, 0, 1), { electrons: 4, kT: 0.001 }),
    orthonormal(diagonalMatrix(-1, 0, 1), { chemicalPotential: 0 }),
    orthonormal(diagonalMatrix(-1, 1), { electrons: 1 }),
    orthonormal(diagonalMatrix(2, 2), { electrons: 2 }),
    orthonormal(ring(40), { electrons: 40 }),
    orthonormal(ring(102), { electrons: 102, kT: 0.01 }),
  ];
  for (const problem of gapless) {
    const { message } = assertThrows(() => purifyDensity(problem), NoGapError, "no gap");
    assert(message.includes("pexsi") && message.includes("diagonalize"));
  }
  for (const kT of [0.01, 0]) {
    const onStep = () => assert(false, "A large metal is recognized before any product");
    assertThrows(
      () => purifyDensity(orthonormal(ring(5000), { electrons: 5000, kT }), { onStep }),
      NoGapError,
    );
  }
});

Deno.test("purifyDensity() refuses a temperature exactly when it matters", () => {
  const problem = orthonormal(chain(20, [-1, -0.5]), { electrons: 20, kT: 0.035 });
  assertPromiseKept(problem, { tolerance: 1e-6 });
  const error = assertThrows(
    () => purifyDensity(problem, { tolerance: 1e-7 }),
    NoGapError,
    "kT = 0.035",
  );
  assertGreater(error.gap, 1);
  assertThrows(
    () => purifyDensity(orthonormal(diagonalMatrix(-1, 1), { chemicalPotential: 1.1, kT: 0.01 })),
    NoGapError,
  );
});

Deno.test("purifyDensity() blames an overlap that is indefinite or nearly singular", () => {
  const solve = (hamiltonian: CsrMatrix, overlap: CsrMatrix) => () =>
    purifyDensity({ channels: [{ hamiltonian, overlap }], electrons: 2 });
  const pair = (s: number) => csrFromDense([[1, s], [s, 1]]);
  assertThrows(solve(diagonalMatrix(-1, 1), pair(1.1)), RangeError, "swap");
  assertThrows(solve(pair(0.1), diagonalMatrix(-1, 1)), RangeError, "swap");
  assertThrows(solve(diagonalMatrix(-1, 1), pair(1 - 1e-13)), RangeError, "ill-conditioned");
  // Each block of these is positive definite.
  assertThrows(
    solve(chain(100, [-1]), chain(100, [0.501], { onSite: 1 })),
    RangeError,
    "not positive definite",
  );
  assertThrows(
    solve(chain(100, [-1]), chain(100, [0.5], { onSite: 1, closed: true })),
    RangeError,
    "overlap",
  );
});

Deno.test("purifyDensity() computes only the matrices asked for, and can be aborted", () => {
  const problem = { channels: [randomInsulator(6, 0)], electrons: 4 };
  assertEquals(Object.keys(purifyDensity(problem, { matrices: ["energyDensity"] }).channels[0]), [
    "electrons",
    "energyDensity",
  ]);
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error("enough"));
  assertThrows(
    () => purifyDensity(problem, { signal: controller.signal, onProgress }),
    Error,
    "enough",
  );
});

Deno.test("estimatePurifyCost() grows linearly, and with a narrower gap", () => {
  const cost = (size: number, gap: number, kT = 0) =>
    estimatePurifyCost(orthonormal(chain(size, [-1, -0.5]), { electrons: size, kT }), { gap });
  assertAlmostEquals(cost(40000, 1).flops / cost(4000, 1).flops, 10, 1);
  assertGreater(cost(4000, 0.1).bytes, cost(4000, 1).bytes);
  assertEquals(cost(4000, 1, 0.1).flops, Infinity);
});

Deno.test("purifyDensity() gives all workers one answer, or one error", {
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  for (const [ranks, complex] of [[2, false], [3, true]] as const) {
    const results = await onWorkers(CHECKS, "purifyOnRanks", { ranks, argument: complex });
    for (const result of results) assertEquals(result, results[0]);
  }
  await assertRejects(
    () => onWorkers(CHECKS, "purifyMetalOnRanks", { ranks: 2, errors: [NoGapError] }),
    NoGapError,
  );
});

Deno.test("purifyDensity() runs under MPI", { ignore: !hasMpi("openmpi") }, async () => {
  const [first, second] = await onMpi(CHECKS, "purifyOnRanks", {
    ranks: 2,
    flavor: "openmpi",
    argument: false,
  });
  assertEquals(first, second);
});
