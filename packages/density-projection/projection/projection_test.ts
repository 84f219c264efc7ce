import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import {
  NoGapError,
  PurificationError,
  type PurificationStep,
} from "@fermikit/density-matrix/purify";
import {
  addCsr,
  csrFromDense,
  csrIdentity,
  type CsrMatrix,
  csrToDense,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { onWorkers } from "@testing/ranks.ts";
import {
  projectDense,
  type ProjectionProblem,
  projectSparse,
  type SparseProjectionOptions,
} from "../mod.ts";
import { chainProblem } from "../testing/checks.ts";
import { assertMatricesClose, largestDifference } from "../testing/fixtures.ts";

const ROUTINES = [projectDense, projectSparse];
const chain = await chainProblem(6), exact = projectDense(chain);

function intoPair(...overlaps: number[]): ProjectionProblem {
  return {
    densities: [csrFromDense([[2]])],
    crossOverlap: csrFromDense([overlaps]),
    overlap: csrIdentity(2),
    electrons: [2],
  };
}

function matrixOf(A: CsrMatrix): Matrix {
  return Matrix.from1DArray(A.columns, A.rows, csrToDense(A)).transpose();
}

Deno.test("both routines project one function into a pair that spans it", () => {
  for (const project of ROUTINES) {
    for (const purify of [true, false]) {
      const { densities, lostElectrons, notes } = project(intoPair(0.6, 0.8), { purify });
      assertMatricesClose(densities, [csrFromDense([[0.72, 0.96], [0.96, 1.28]])], 1e-10);
      assertAlmostEquals(lostElectrons, 0, 1e-10);
      assertEquals(notes, []);
    }
  }
});

Deno.test("both routines report the electrons that the new basis loses", () => {
  for (const project of ROUTINES) {
    const { lostElectrons, electrons, notes, method } = project(intoPair(0.6, 0), {
      purify: false,
    });
    assertAlmostEquals(lostElectrons, 1.28, 1e-12);
    assertAlmostEquals(electrons, 0.72, 1e-12);
    assertStringIncludes(notes[0], "lost 1.28 of the 2 electrons");
    assertEquals(method, "none");
  }
});

Deno.test("the plain projection is S⁻¹ Rᵀ P R S⁻¹, halved for each spin", () => {
  const T = matrixOf(chain.crossOverlap).mmul(inverse(matrixOf(chain.overlap)));
  const expected = T.transpose().mmul(matrixOf(chain.densities[0])).mmul(T);
  const [whole, half] = [expected, Matrix.div(expected, 2)].map((D) => csrFromDense(D.to2DArray()));
  for (const project of ROUTINES) {
    const result = project(chain, { purify: false });
    assertMatricesClose(result.densities, [whole], 1e-8);
    assertAlmostEquals(result.electrons, exact.projectedElectrons, 1e-8);
    assertMatricesClose(project({ ...chain, electrons: [30, 30] }, { purify: false }).densities, [
      half,
      half,
    ], 1e-8);
  }
});

Deno.test("the purified density is idempotent, has every electron, and projects onto itself", () => {
  const D = matrixOf(exact.densities[0]), S = matrixOf(chain.overlap);
  assertLess(D.mmul(S).mmul(D).sub(Matrix.mul(D, 2)).abs().max(), 1e-11);
  assertAlmostEquals(exact.electrons, 60, 1e-10);
  assertLess(exact.projectedElectrons, 59.99);
  for (const project of ROUTINES) {
    assertMatricesClose(
      project({ ...chain, densities: exact.densities, crossOverlap: chain.overlap }).densities,
      exact.densities,
      1e-8,
    );
  }
});

Deno.test("both routines go between restricted and unrestricted, and change the charge", async () => {
  const water = await chainProblem(1), [total] = projectDense(water).densities;
  for (const project of ROUTINES) {
    const [up, down] = project({ ...water, electrons: [5, 5] }).densities;
    assertMatricesClose([addCsr(up, down)], [total], 1e-8);
    assertMatricesClose(
      project({ ...water, densities: [up, down], crossOverlap: water.overlap }).densities,
      [total],
      1e-8,
    );
    for (const electrons of [[5, 4], [1, 0], [18, 5]]) {
      const ion = project({ ...water, electrons }, { backend: "wasm" });
      electrons.forEach((count, s) => assertAlmostEquals(ion.electronsBySpin[s], count, 1e-8));
      assertMatricesClose(ion.densities, projectDense({ ...water, electrons }).densities, 1e-7);
    }
  }
});

Deno.test("a temperature smears the natural occupations and keeps the electrons", () => {
  const f = 1 / (1 + Math.exp(-1 / 0.5));
  for (const project of ROUTINES) {
    assertMatricesClose(project(intoPair(1, 0), { kT: 0.5 }).densities, [
      csrFromDense([[2 * f, 0], [0, 2 - 2 * f]]),
    ], 1e-12);
  }
});

Deno.test("projectSparse() gives the dense result under every control", () => {
  const n = chain.overlap.rows;
  const Z = inverse(new CholeskyDecomposition(matrixOf(chain.overlap)).lowerTriangularMatrix)
    .transpose();
  const controls: SparseProjectionOptions[] = [
    {},
    { truncationNorm: "frobenius" },
    { truncationNorm: "spectral" },
    { truncationThreshold: 0, eigenvalueError: 1e-13 },
    {
      inverseFactor: csrFromDense(Z.to2DArray()),
      permutation: Array.from({ length: n }, (_, i) => (5 * i + 3) % n),
    },
    { inverseFactor: csrIdentity(n) },
    { gapBound: 1e-4 },
    { gapBound: 100 },
    { randomPerturbation: true },
    { diagonalize: true },
  ];
  for (const options of controls) {
    assertMatricesClose(projectSparse(chain, options).densities, exact.densities, 1e-8);
  }
});

Deno.test("projectSparse() truncates as far as its limits allow, and traces its steps", async () => {
  const long = await chainProblem(24), [dense] = projectDense(long).densities;
  const [coarse, fine] = [1e-4, 1e-9].map((subspaceError) => {
    const steps: PurificationStep[] = [];
    const [D] = projectSparse(long, {
      subspaceError,
      onStep: (step) => steps.push(step),
    }).densities;
    assertLess(largestDifference(D, dense), 10 * subspaceError);
    assertEquals(steps.map(({ step }) => step), steps.map((_, k) => k));
    assertAlmostEquals(steps.at(-1)!.trace, 120, 1e-3);
    return D.values.length;
  });
  assertLess(coarse, 0.8 * fine);
  assertLess(fine, dense.values.length);
  assertGreater(
    largestDifference(projectSparse(long, { truncationThreshold: 1e-3 }).densities[0], dense),
    1e-7,
  );
});

Deno.test("projectSparse() throws, diagonalizes or carries on when purification fails", () => {
  const anion = { ...chain, electrons: [31, 30] };
  assertThrows(() => projectSparse(anion), NoGapError, "diagonalize");
  const { method, electrons, notes } = projectSparse(anion, { diagonalizeOnFailure: true });
  assertEquals(method, "diagonalize");
  assertAlmostEquals(electrons, 61, 1e-9);
  assert(notes.some((note) => note.includes("arbitrary")));

  assertEquals(
    assertThrows(() => projectSparse(chain, { maxMultiplications: 2 }), PurificationError).steps,
    2,
  );
  const rough = projectSparse(chain, { maxMultiplications: 2, ignoreFailure: true });
  assertStringIncludes(rough.notes[0], "not idempotent");
  assertAlmostEquals(rough.electrons, 60, 1);
});

Deno.test("both routines refuse what makes no sense", () => {
  const pair = intoPair(0.6, 0.8);
  const faults: [Partial<ProjectionProblem>, string][] = [
    [{ electrons: [6] }, "the basis holds 4"],
    [{ electrons: [3, 0] }, "the basis holds 2"],
    [{ electrons: [1] }, "whole"],
    [{ electrons: [NaN] }, "Cannot place"],
    [{ densities: [] }, "0 density matrices"],
    [{ crossOverlap: csrFromDense([[0.6], [0.8]]) }, "cross overlap"],
    [{ overlap: csrFromDense([[1, 1.1], [1.1, 1]]) }, "not positive definite"],
    [{ overlap: csrFromDense([[1, 1 - 1e-13], [1 - 1e-13, 1]]) }, "ill-conditioned"],
  ];
  for (const project of ROUTINES) {
    for (const [fault, cause] of faults) {
      assertThrows(() => project({ ...pair, ...fault }), RangeError, cause);
    }
    assertThrows(() => project(pair, { kT: -1 }), RangeError, "kT");
    assertThrows(() => project(pair, { kT: 0.1, purify: false }), RangeError, "kT");
  }
  const controls: SparseProjectionOptions[] = [
    { subspaceError: 0 },
    { maxMultiplications: 0.5 },
    { permutation: [0, 0] },
    { kT: 0.1, diagonalize: false },
    { inverseFactor: csrIdentity(3) },
  ];
  for (const options of controls) assertThrows(() => projectSparse(pair, options), RangeError);
});

Deno.test("both routines give the same on several ranks", {
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  const checks = new URL("../testing/checks.ts", import.meta.url);
  for (
    const electrons of await onWorkers<number>(checks, "projectOnRanks", {
      ranks: 3,
      argument: chain,
    })
  ) {
    assertAlmostEquals(electrons, 60, 1e-8);
  }
});

Deno.test("projectSparse() takes an ill-conditioned overlap at a loose tolerance", () => {
  const s = 1 - 2e-12;
  const problem = {
    densities: [csrFromDense([[2]])],
    crossOverlap: csrFromDense([[1, s]]),
    overlap: csrFromDense([[1, s], [s, 1]]),
    electrons: [2],
  };
  assertThrows(() => projectSparse(problem), RangeError, "loosen the tolerance");
  const { electrons, notes } = projectSparse(problem, { subspaceError: 1e-3 });
  assertAlmostEquals(electrons, 2, 1e-3);
  assert(notes.some((note) => note.includes("ill-conditioned")));
  // No tolerance helps here, and the message must not say so.
  const { message } = assertThrows(() => projectDense(problem), RangeError, "above 1e+10");
  assert(!message.includes("tolerance"));
});
