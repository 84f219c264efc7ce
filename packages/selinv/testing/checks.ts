// Checks that hold on any number of ranks. Each throws if it fails.

import type { Communicator } from "@fermikit/blacs-grid";
import { type BackendChoice, scalarWidth } from "@fermikit/kernels";
import {
  addCsr,
  csrEntry,
  csrIdentity,
  type CsrMatrix,
  distributeCsr,
  gatherCsr,
  hermitianPart,
  multiplyCsrVector,
  traceOfProduct,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seededRandom } from "@testing/random.ts";
import { factorize, inertia, Pencil, selectedInverse, SingularMatrixError } from "../mod.ts";
import {
  denseInverse,
  denseLevels,
  hopping,
  hoppingLevels,
  lattice,
  type Model,
  overlapOf,
  relativeError,
  shifted,
} from "./models.ts";

export interface Setup {
  readonly backend?: BackendChoice;
  readonly gridRows?: number;
  readonly blockSize?: number;
}

export function assertClose(
  actual: Float64Array,
  expected: Float64Array,
  tolerance: number,
  what = "",
) {
  const error = relativeError(actual, expected);
  assert(error < tolerance, `${what}: the error is ${error}`);
}

/** A x = b has the solution from which b was made, for two right-hand sides at once. */
export function assertSolves(
  A: CsrMatrix,
  solve: (B: Float64Array) => Float64Array,
  tolerance: number,
) {
  const length = scalarWidth(A.scalar) * A.rows;
  const X = new Float64Array(2 * length).map(seededRandom(7)), B = new Float64Array(2 * length);
  multiplyCsrVector(A, X.subarray(0, length), B.subarray(0, length));
  multiplyCsrVector(A, X.subarray(length), B.subarray(length));
  assertClose(solve(B), X, tolerance, "solution");
}

const KINDS = [
  { scalar: "real", symmetry: "hermitian" },
  { scalar: "complex", symmetry: "hermitian" },
  { scalar: "complex", symmetry: "symmetric" },
  { scalar: "real", symmetry: "general" },
  { scalar: "complex", symmetry: "general" },
] as const;

const answers = new Map<string, CsrMatrix>();

/** The dense inverse takes longer than all else, and a worker meets each matrix many times. */
function expectedInverse(key: unknown, A: CsrMatrix, like: CsrMatrix): CsrMatrix {
  const name = JSON.stringify(key);
  if (!answers.has(name)) answers.set(name, denseInverse(A, like));
  return answers.get(name)!;
}

/** Inverses, solutions, traces and Hermitian parts of every kind of pencil. */
export function pencils(communicator: Communicator, setup: Setup): void {
  for (const kind of KINDS) {
    const model: Model = { shape: [7, 5], orbitals: 2, ...kind }, H = lattice(model);
    const S = overlapOf(kind.symmetry === "hermitian" ? model : { ...model, scalar: "real" });
    const pencil = new Pencil({ hamiltonian: distributeCsr(H, communicator), overlap: S }, {
      ...setup,
      symmetry: kind.symmetry,
    });
    for (const shift of [{ re: 0.3, im: 0.05 }, -0.7]) {
      const A = shifted(H, shift, S), factorization = pencil.factor(shift, { growthLimit: 100 });
      const packed = factorization.selectedInverse(), G = pencil.toCsr(packed);
      const what = JSON.stringify({ kind, shift });
      assertClose(G.values, expectedInverse(what, A, G).values, 1e-10, what);
      assertSolves(A, factorization.solve, 1e-10);
      assertEquals(gatherCsr(pencil.toDistributed(packed)).values, G.values);
      assertEquals(pencil.toCsr(packed, { root: 0 }), communicator.rank === 0 ? G : undefined);

      const traces = pencil.traces(packed);
      for (const [trace, B] of [[traces.hamiltonian, H], [traces.overlap, S]] as const) {
        assertAlmostEquals(trace.re, traceOfProduct(G, B).re, 1e-10);
        assertAlmostEquals(trace.im, traceOfProduct(G, B).im, 1e-10);
      }
      if (kind.symmetry !== "hermitian") continue;
      const weight = { re: 0.4, im: -1.5 }, term = { weight, matrix: packed };
      const sum = pencil.toCsr(pencil.hermitianPart([term], pencil.hermitianPart([term])));
      const expected = hermitianPart(addCsr(G, G, { alpha: weight, beta: weight }));
      assertEquals(sum.scalar, kind.scalar);
      assertClose(shifted(sum, { re: 0, im: 0 }).values, expected.values, 1e-14, what);
    }
  }
}

/** Counts between all levels of real and complex pencils, and on degenerate levels. */
export function counts(communicator: Communicator, setup: Setup): void {
  for (const scalar of ["real", "complex"] as const) {
    const model = { shape: [6, 5], orbitals: 2, scalar, onSite: 0 } as const;
    const H = lattice(model), overlap = overlapOf(model), levels = denseLevels(H, overlap);
    const expected = [1, 7, 29, 30, 31, 59];
    const shifts = [...expected.map((k) => (levels[k - 1] + levels[k]) / 2), levels[12]];
    const result = inertia(distributeCsr(H, communicator), { ...setup, overlap, shifts });
    assertEquals(result.counts, [...expected, 12]);
    assertEquals(result.onLevel, [...expected.map(() => false), true]);
  }
  for (const [nx, ny] of [[12, 12], [12, 11]]) {
    const pencil = new Pencil({ hamiltonian: hopping(nx, ny) }, { ...setup, communicator });
    const levels = hoppingLevels(nx, ny), { count, multiplicity, nudge } = pencil.inertia(0);
    assertEquals(count, levels.filter((level) => level < -1e-9).length);
    assertEquals(multiplicity, levels.filter((level) => Math.abs(level) < 1e-9).length);
    assert(nudge < 1e-6);
  }
}

/** Matrices with a zero diagonal, whose pivots must be paired and delayed. */
export function zeroDiagonals(communicator: Communicator, setup: Setup): void {
  const random = KINDS.map((kind) => lattice({ shape: [6, 5], orbitals: 2, onSite: 0, ...kind }));
  [hopping(10, 9), hopping(40, 1), ...random].forEach((A, k) => {
    const spread = distributeCsr(A, communicator);
    const Z = gatherCsr(selectedInverse(spread, setup).inverse);
    assertClose(Z.values, expectedInverse(k, A, Z).values, 1e-10, `matrix ${k}`);
    assertSolves(A, factorize(spread, setup).solve, 1e-12);
  });
  assertThrows(
    () => selectedInverse(hopping(6, 6), { ...setup, communicator }),
    SingularMatrixError,
  );
}

/** Problems so small or so loose that some ranks get nothing. */
export function tinyProblems(communicator: Communicator, setup: Setup): void {
  const options = { ...setup, communicator, shift: 0.5 };
  for (const A of [csrIdentity(1), csrIdentity(5), hopping(2, 1)]) {
    const Z = selectedInverse(A, options).inverse;
    assertClose(Z.values, denseInverse(shifted(A, 0.5), Z).values, 1e-14);
  }
}

/** Fronts of many whole tiles, checked by residuals and against columns of the inverse. */
export function largeFronts(communicator: Communicator, setup: Setup): void {
  for (const scalar of ["real", "complex"] as const) {
    const H = lattice({ shape: [4, 3], orbitals: 45, scalar }), shift = { re: 0.1, im: 0.3 };
    const pencil = new Pencil({ hamiltonian: H }, { ...setup, communicator });
    const factorization = pencil.factor(shift), G = pencil.toCsr(factorization.selectedInverse());
    assertSolves(shifted(H, shift), factorization.solve, 1e-10);
    for (const j of [0, 271, H.rows - 1]) {
      const column = factorization.solve(new Float64Array(2 * H.rows).fill(1, 2 * j, 2 * j + 1));
      for (const i of G.columnIndices.subarray(G.rowStarts[j], G.rowStarts[j + 1])) {
        const { re, im } = csrEntry(G, i, j);
        assert(Math.hypot(re - column[2 * i], im - column[2 * i + 1]) < 1e-10);
      }
    }
  }
}
