import { DenseMatrix, eigenvaluesInPlace } from "@fermikit/dense-fm";
import { entryOf, hasNativeKernels } from "@fermikit/kernels";
import { blochSum, type PeriodicMatrix } from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { csrToDense } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { cellPath } from "@testing/resources.ts";
import fc from "fast-check";
import {
  createDevice,
  densityOfStates,
  leadSelfEnergies,
  periodicDevice,
  transmission,
} from "../mod.ts";
import { denseTransmission } from "../testing/dense_reference.ts";
import { chain, periodic, randomDevice, tridiagonal, zigzagTube } from "../testing/models.ts";

function assertAllClose(actual: ArrayLike<number>, expected: number[], tolerance: number): void {
  assertEquals(actual.length, expected.length);
  expected.forEach((value, k) => assertAlmostEquals(actual[k], value, tolerance));
}

Deno.test("a chain with overlap 0.1 transmits one channel from −5/3 to 2.5, and none outside", () => {
  const energies = [-3, -5 / 3 - 1e-4, -5 / 3 + 1e-4, -1, 0, 1, 2.4999, 2.5001, -10, 1e6];
  const T = transmission(chain([0, 0, 0, 0], 0.1), { energies });
  assertAllClose(T, [0, 0, 1, 1, 1, 1, 1, 0, 0, 0], 1e-7);
});

Deno.test("a chain with one impurity matches the closed form, also on levels of short pieces", () => {
  const energies = [0, 1, -1, Math.SQRT2, 2 * Math.cos(Math.PI / 8), 0.3, -1.99];
  const levels = Array.from({ length: 41 }, (_, site) => site === 17 ? 0.8 : 0);
  const exact = energies.map((E) => (4 - E * E) / (4 - E * E + 0.8 ** 2));
  assertAllClose(transmission(chain(levels), { energies }), exact, 1e-8);
});

Deno.test("a chain's self-energy is (z − √(z² − 4)) / 2", () => {
  const expected = [[0, 0, -1], [1, 0.5, -Math.sqrt(0.75)], [2.5, 0.5, 0]];
  for (const [energy, re, im] of expected) {
    for (const sigma of Object.values(leadSelfEnergies(chain([0, 0]), { energy }))) {
      assertAllClose(Object.values(entryOf(sigma, 0, 0)), [re, im], 1e-10);
    }
  }
  const { left } = leadSelfEnergies(chain([0, 0]), { energy: { re: 0, im: 1.5 } });
  assertAlmostEquals(entryOf(left, 0, 0).im, -0.5, 1e-14);
});

Deno.test("transmission() matches full inverses on random complex devices, on both back ends", () => {
  const backends = hasNativeKernels() ? ["wasm", "native"] as const : ["wasm"] as const;
  const property = fc.property(fc.nat(), fc.constantFrom(1, 2, 5), (seed, layerSize) => {
    const device = randomDevice(seed, layerSize), energy = seed % 7 / 7 - 0.4, broadening = 0.05;
    const expected = denseTransmission(device, energy, broadening);
    for (const backend of backends) {
      const [actual] = transmission(device, { energies: [energy], broadening, backend });
      assertAlmostEquals(actual / expected, 1, 1e-9);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5 });
});

Deno.test("a nanotube transmits as many channels as its bands have", async () => {
  const system = await readSystemFiles({ hamiltonian: cellPath("nanotube") });
  assert(system.kind === "periodic");
  const model = { hamiltonian: system.hamiltonians[0], overlap: system.overlap! };
  const bands = Array.from({ length: 61 }, (_, point) => {
    const dense = (matrix: PeriodicMatrix) => {
      const A = blochSum(matrix, [point / 120, 0, 0]);
      return DenseMatrix.fromColumnMajor({ ...A, data: csrToDense(A) });
    };
    return eigenvaluesInPlace(dense(model.hamiltonian), { overlap: dense(model.overlap) });
  });
  // ε(−k) = ε(k), so each crossing in half of the zone is one channel in each direction.
  const channels = (energy: number): number =>
    bands.slice(1).flatMap((levels, k) =>
      [...levels].filter((level, band) => level < energy !== bands[k][band] < energy)
    ).length;
  const fermi = bands[40][39], energies = [-0.3, -0.1, 0.02, 0.1].map((shift) => fermi + shift);
  assertEquals(channels(fermi + 0.02), 2);
  const T = transmission(periodicDevice(model, { direction: 0 }), { energies });
  assertAllClose(T, energies.map(channels), 1e-6);
});

Deno.test("a metallic zigzag tube has two channels at E = 0, where its ends have states", () => {
  const device = zigzagTube(9, 6);
  const energies = [0, 1e-12, 1e-10, 1e-8, -1e-7, 1e-6, 1e-4, 0.1];
  assertAllClose(transmission(device, { energies }), energies.map(() => 2), 1e-7);
});

Deno.test("a square lattice at a transverse k is a chain with a shifted band", () => {
  const hamiltonian = periodic([[[0, 0, 0], [[0]]], [[1, 0, 0], [[-0.5]]], [[0, 1, 0], [[-1]]]]);
  const device = periodicDevice({ hamiltonian }, { direction: 1, k: [1 / 6, 0, 0] });
  assertAllClose(
    transmission(device, { energies: [-2.51, -2.49, 1.49, 1.51] }),
    [0, 1, 1, 0],
    1e-8,
  );
});

Deno.test("a cut wire transmits nothing, and H + 1000 S only shifts the energies", () => {
  const hamiltonian = tridiagonal([0, 0, 0, 0, 0], [-1, 0, -1, -1]);
  assertEquals(
    transmission(createDevice({ hamiltonian }, { layerSize: 1 }), { energies: [0.3] })[0],
    0,
  );
  const levels = [0, 0, 0.7, 0, 0], overlap = tridiagonal(levels.map(() => 1), 0.1);
  const shifted = tridiagonal(levels.map((level) => level + 1000), 99);
  assertAlmostEquals(
    transmission(createDevice({ hamiltonian: shifted, overlap }, { layerSize: 1 }), {
      energies: [1000.4],
    })[0],
    transmission(chain(levels, 0.1), { energies: [0.4] })[0],
    1e-9,
  );
});

Deno.test("densityOfStates() of a chain with overlap is that of its band", () => {
  // ε = −2 cos k / (1 + 0.2 cos k), and each site has 2 / (π |dε/dk|) states.
  const ks = [0.3, 1.2, Math.PI / 2, 2.9], norm = (k: number) => 1 + 0.2 * Math.cos(k);
  const energies = ks.map((k) => -2 * Math.cos(k) / norm(k));
  const exact = ks.map((k) => 30 * norm(k) ** 2 / (Math.PI * Math.sin(k)));
  assertAllClose(densityOfStates(chain(Array(30).fill(0), 0.1), { energies }), exact, 1e-7);
});
