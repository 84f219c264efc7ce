import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { csrFromDense, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { createDevice, periodicDevice, transmission } from "../mod.ts";
import {
  type Bond,
  chain,
  hermitianCsr,
  periodic,
  randomDevice,
  tridiagonal,
} from "../testing/models.ts";

const refuses = (action: () => unknown, text: string) => assertThrows(action, RangeError, text);
const attach = (hamiltonian: CsrMatrix, layerSize = 1, overlap?: CsrMatrix) =>
  createDevice({ hamiltonian, overlap }, { layerSize });

Deno.test("createDevice() says which lead does not repeat, and where", () => {
  refuses(
    () => chain([0, 0.1, 0, 0, 0]),
    "left lead: its layers do not repeat, as H(0, 0) and H(1, 1)",
  );
  refuses(
    () => chain([0, 0, 0, 0, 0.1]),
    "right lead: its layers do not repeat, as H(4, 4) and H(3, 3)",
  );
  const H = tridiagonal([0, 0, 0, 0], -1);
  refuses(() => attach(H, 1, tridiagonal([1, 1.1, 1, 1], 0)), "S(0, 0) and S(1, 1)");
  assertStringIncludes(chain([0, 1e-7, 0, 0]).notes.join(), "left lead is only nearly periodic");
  assertEquals(chain([0, 0, 1, 0, 0]).notes, []);
  const rough = { hamiltonian: tridiagonal([0, 0.01, 0, 0], -1) };
  assertEquals(createDevice(rough, { layerSize: 1, leadTolerance: 0.1 }).notes.length, 1);
});

Deno.test("createDevice() refuses layers that are thinner than the couplings reach", () => {
  const bonds = [1, 2].flatMap((d) =>
    Array.from({ length: 8 - d }, (_, i): Bond => [i, i + d, -1 / d])
  );
  refuses(() => attach(hermitianCsr(8, bonds)), "couples past its neighbor, with |H(0, 2)| = 0.50");
  assertEquals(attach(hermitianCsr(8, bonds), 2).notes, []);
  refuses(
    () => attach(tridiagonal([0, 0, 0, 0], [-1, -1, 0])),
    "right lead: its layers do not couple",
  );
});

Deno.test("bad matrices and sizes are refused", () => {
  const H = tridiagonal([0, 0, 0, 0], -1),
    solve = (S: CsrMatrix) => transmission(attach(H, 1, S), { energies: [0] });
  for (const size of [0, 1.5, 3, NaN]) refuses(() => attach(H, size), "layer size");
  refuses(() => attach(csrFromDense([[0, 1], [0.9, 0]])), "Hermitian");
  refuses(() => attach(tridiagonal([0, NaN], -1)), "not finite");
  refuses(() => attach(H, 1, tridiagonal([1, 1], 0)), "must be 4×4");
  refuses(() => solve(tridiagonal([1, 1, 1, 1], 1.1)), "swapped");
  refuses(() => solve(tridiagonal([1, 1, 1, 1], 0.55)), "not positive definite in a lead");
});

Deno.test("periodicDevice() refuses a direction without coupling, and a k along the wire", () => {
  const model = { hamiltonian: periodic([[[0, 0, 0], [[1]]], [[2, 0, 0], [[-1]]]]) };
  const { layerSize, size, cells } = periodicDevice(model, { direction: 0, layers: 3 });
  assertEquals([layerSize, size, cells], [2, 6, 6]);
  refuses(() => periodicDevice(model, { direction: 1 }), "do not couple");
  refuses(() => periodicDevice(model, { direction: 0, k: [0.1, 0, 0] }), "0 along the wire");
  refuses(() => periodicDevice(model, { direction: 3 as 0 }), "direction");
  refuses(() => periodicDevice(model, { direction: 0, layers: 1e9 }), "fewer layers");
});

Deno.test("periodicDevice() tiles a supercell with open ends, and checks a given layer size", () => {
  const square = { hamiltonian: periodic([[[1, 0, 0], [[-1]]], [[0, 1, 0], [[-1]]]]) };
  const tube = periodicDevice(square, { direction: 0, supercell: [5, 4, 1], layerSize: 8 });
  assertEquals([tube.size, tube.layerSize], [20, 8]);
  // Around the tube the levels are −2, 0, 0 and 2, and each is the center of a band of width 4.
  const channels = transmission(tube, { energies: [-3, -1, 4.5] });
  [1, 3, 0].forEach((count, at) => assertAlmostEquals(channels[at], count, 1e-8));
  const far = { hamiltonian: periodic([[[1, 0, 0], [[-1]]], [[2, 0, 0], [[-0.3]]]]) };
  refuses(() => periodicDevice(far, { direction: 0, layerSize: 1 }), "take 2 or more");
  refuses(
    () => periodicDevice(square, { direction: 0, supercell: [2, 2, 1], k: [0, 0.1, 0] }),
    "one of them",
  );
});

Deno.test("the blocks stay thin for shuffled orbitals, dead ends and islands", () => {
  const { blocks: { starts, blockOf }, hamiltonian, size } = randomDevice(1, 2);
  assert(starts.every((start, k) => k === 0 || start - starts[k - 1] < size / 3));
  for (let i = 0; i < size; i++) {
    const row = hamiltonian.columnIndices.subarray(
      hamiltonian.rowStarts[i],
      hamiltonian.rowStarts[i + 1],
    );
    assert(row.every((j) => Math.abs(blockOf[i] - blockOf[j]) <= 1));
  }
});
