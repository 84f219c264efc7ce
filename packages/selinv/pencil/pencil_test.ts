import { serialCommunicator } from "@fermikit/blacs-grid";
import { hasNativeKernels } from "@fermikit/kernels";
import { addCsr, csrFromDense, csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { analyze, Pencil, SingularMatrixError } from "../mod.ts";
import * as checks from "../testing/checks.ts";
import {
  denseInverse,
  hopping,
  hoppingLevels,
  lattice,
  overlapOf,
  shifted,
} from "../testing/models.ts";

const Z = { re: 0.2, im: 0.1 };

for (const backend of ["wasm", "native"] as const) {
  const ignore = backend === "native" && !hasNativeKernels();
  for (const name of ["pencils", "counts", "zeroDiagonals", "tinyProblems"] as const) {
    Deno.test(`${name} match dense algebra on ${backend}`, { ignore }, () => {
      for (const blockSize of [1, 5, 64]) {
        checks[name](serialCommunicator(), { backend, blockSize });
      }
    });
  }
  Deno.test(`fronts of several tiles are inverted on ${backend}`, { ignore }, () => {
    checks.largeFronts(serialCommunicator(), { backend });
  });
}

Deno.test("the trace of the inverse is the sum over the levels, also close to the real axis", () => {
  const pencil = new Pencil({ hamiltonian: hopping(30, 30) }), levels = hoppingLevels(30, 30);
  for (const im of [1e-2, 3e-5, 1e-6]) {
    const exact = levels.reduce((sum, level) => sum + im / (level ** 2 + im ** 2), 0);
    assertAlmostEquals(pencil.traces(pencil.invert({ re: 0, im })).overlap.im / exact, 1, 1e-9);
  }
});

Deno.test("a real shift on a level is refused", () => {
  const pencil = new Pencil({ hamiltonian: hopping(31, 20) }), levels = hoppingLevels(31, 20);
  for (const k of [0, 101, 250, 333, 619]) {
    assertThrows(() => pencil.invert(levels[k]), SingularMatrixError);
  }
});

Deno.test("update() and withMatrices() take new values of either scalar", () => {
  const model = { shape: [4, 3], orbitals: 2 } as const, S = overlapOf(model);
  const pencil = new Pencil({ hamiltonian: lattice(model) }), into = pencil.invert(Z);
  const H = lattice({ ...model, seed: 2, onSite: 0 }),
    complex = lattice({ ...model, scalar: "complex" });
  const sibling = pencil.withMatrices({ hamiltonian: complex });
  pencil.update({ hamiltonian: H, overlap: S });

  const other = sibling.toCsr(sibling.invert(Z));
  checks.assertClose(other.values, denseInverse(shifted(complex, Z), other).values, 1e-12);
  pencil.release();
  assert(pencil.invert(Z, { into }) === into);
  const G = pencil.toCsr(into);
  checks.assertClose(G.values, denseInverse(shifted(H, Z, S), G).values, 1e-12);
  assertThrows(() => pencil.update({ hamiltonian: complex }), RangeError, "withMatrices");
});

Deno.test("counts do not depend on the unit, an offset or a few huge entries", () => {
  const H = hopping(9, 8), identity = csrIdentity(72), levels = hoppingLevels(9, 8);
  const count = levels.filter((level) => level < 0.3).length;
  for (const [alpha, beta] of [[1e-12, 0], [1e12, 0], [1, 1000]]) {
    const pencil = new Pencil({ hamiltonian: addCsr(H, identity, { alpha, beta }) });
    assertEquals(pencil.inertia(0.3 * alpha + beta).count, count);
    assertEquals(pencil.inertia(levels[0] * alpha + beta).multiplicity, 1);
  }
  const vacancy = new Pencil({ hamiltonian: csrFromDense([[0, 1, 0], [1, 0, 1], [0, 1, 1e14]]) });
  const { count: below, onLevel } = vacancy.inertia(0.999);
  assertEquals([below, onLevel], [1, false]);
});

Deno.test("progress is reported and a signal stops the work", () => {
  const pencil = new Pencil({ hamiltonian: hopping(20, 20) }), finished: string[] = [];
  pencil.invert(Z, {
    onProgress: ({ stage, done, total }) => done === total && finished.push(stage),
  });
  assertEquals(finished, ["factor", "invert"]);
  const controller = new AbortController(),
    onProgress = () => controller.abort(new Error("enough"));
  assertThrows(() => pencil.invert(Z, { signal: controller.signal, onProgress }), Error, "enough");
});

Deno.test("a pencil refuses what does not fit it", () => {
  const hamiltonian = hopping(12, 12),
    pencil = new Pencil({ hamiltonian }),
    stale = pencil.factor(0.3);
  const refuses = (action: () => unknown, text: string) => assertThrows(action, RangeError, text);
  refuses(() => stale.solve(new Float64Array(5)), "144 for each");
  refuses(() => stale.solve(new Float64Array(144).fill(NaN)), "finite");
  const real = stale.selectedInverse();
  refuses(() => pencil.invert(Z, { into: real }), "pass a complex one");
  refuses(() => stale.solve(new Float64Array(144)), "factor again");
  refuses(() => pencil.invert(NaN), "finite");
  refuses(() => pencil.invert(Z, { growthLimit: 0 }), "growth");
  refuses(() => pencil.toCsr(real, { root: 1 }), "root");
  refuses(() => pencil.update({ hamiltonian: hopping(16, 9) }), "pattern");
  refuses(() => pencil.update({ hamiltonian: hopping(3, 3) }), "pattern");
  refuses(() => new Pencil({ hamiltonian }, { blockSize: 0 }), "blockSize");
  refuses(() => new Pencil({ hamiltonian }, { gridRows: 2 }), "ranks");
  refuses(() => new Pencil({ hamiltonian }, { symmetry: "general" }).inertia(0), "Hermitian");
  refuses(() => new Pencil({ hamiltonian }, { analysis: analyze(csrIdentity(3)) }), "order 3");
  refuses(() => new Pencil({ hamiltonian }, { analysis: analyze(csrIdentity(144)) }), "no room");
});
