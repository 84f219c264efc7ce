import { convertEnergy } from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { cellPath, cp2kPath, hasSamples, samplePath } from "@testing/resources.ts";
import { mullikenPopulations, solve } from "./mod.ts";

const kelvin = (temperature: number) =>
  convertEnergy(temperature, { from: "kelvin", to: "hartree" });

for (const name of ["water8", "aluminium", "o2", "silicon_k", "graphene_r"]) {
  const expected = JSON.parse(Deno.readTextFileSync(cp2kPath(`${name}/expected.json`)));
  const gapped = !expected.smearing;
  for (const method of ["pexsi", "diagonalize", ...gapped ? ["purify"] as const : []] as const) {
    Deno.test(`${method} agrees with SciPy and CP2K on ${name}`, async () => {
      const system = await readSystemFiles({ hamiltonian: cp2kPath(name) }, {
        weights: expected.weights,
      });
      const problem = {
        system,
        kmesh: name === "graphene_r" ? [9, 9, 1] as const : undefined,
        electrons: expected.electrons,
        kT: kelvin(expected.kelvin),
      };
      const solution = await solve(problem, { method }), { size, chemicalPotential: mu } = solution;
      assertAlmostEquals(solution.bandEnergy, expected.bandEnergy, 1e-7 * size);
      assertAlmostEquals(solution.freeEnergy, expected.freeEnergy, 1e-7 * size);
      if (gapped) {
        assertAlmostEquals(
          mu,
          (expected.homo + expected.lumo) / 2,
          (expected.lumo - expected.homo) / 4,
        );
      } else {assertAlmostEquals(
          mu,
          expected.chemicalPotential,
          3e-8 * size / solution.dElectronsDMu,
        );}

      const orbitals = name === "water8"
        ? Array(8).fill([13, 1, 1]).flat()
        : expected.mulliken.map(() => size / expected.mulliken.length);
      const atomOffsets = orbitals.reduce(
        (offsets: number[], count: number) => [...offsets, offsets.at(-1)! + count],
        [0],
      );
      mullikenPopulations(solution, problem, { atomOffsets }).forEach((value, atom) =>
        assertAlmostEquals(value, expected.mulliken[atom], 1e-6)
      );
    });
  }
}

Deno.test("triplet oxygen at a fixed moment has each spin's μ in that spin's gap", async () => {
  const expected = JSON.parse(Deno.readTextFileSync(cp2kPath("o2/expected.json")));
  const problem = {
    system: await readSystemFiles({ hamiltonian: cp2kPath("o2") }),
    electrons: 12,
    moment: 2,
    kT: kelvin(300),
  };
  const solution = await solve(problem, { method: "pexsi" });
  for (const [index, spin] of (["up", "down"] as const).entries()) {
    const mu = solution.spin![spin].chemicalPotential;
    assert(expected.homoPerSpin[index] < mu && mu < expected.lumoPerSpin[index]);
    assertAlmostEquals(
      mullikenPopulations(solution, problem, { spin, atomOffsets: [0, 13, 26] })[0],
      expected.mullikenPerSpin[index][0],
      1e-6,
    );
  }
});

Deno.test("a k-mesh gives the μ, the energy per cell and the real-space density of its supercell", async () => {
  const system = await readSystemFiles({ hamiltonian: cellPath("square") }),
    repeats = [7, 6, 1] as const,
    kT = kelvin(3000);
  const whole = await solve({ system, supercell: repeats, kT }, { method: "diagonalize" });
  const mesh = await solve({ system, kmesh: repeats, kT }, { method: "pexsi" });
  assertAlmostEquals(mesh.chemicalPotential, whole.chemicalPotential, 3e-8 / mesh.dElectronsDMu);
  assertAlmostEquals(mesh.bandEnergy, whole.bandEnergy / 42, 1e-7);
  const { images } = mesh.realSpace!.density!;
  assertEquals(images.length, 9);
  for (const { cell: [a, b], matrix } of images) {
    assertAlmostEquals(
      csrEntry(matrix, 0, 0).re,
      csrEntry(whole.density!, 0, (a + 7) % 7 * 6 + (b + 6) % 6).re,
      2e-8,
    );
  }
});

for (const method of ["pexsi", "diagonalize", "purify"] as const) {
  Deno.test(
    `${method} gives ELSI's all-electron band energy`,
    { ignore: !hasSamples },
    async () => {
      const system = await readSystemFiles({
        hamiltonian: samplePath("elsi/H_real.csc"),
        overlap: samplePath("elsi/S_real.csc"),
      });
      // At 300 K the edges of this gap are filled to 2.5e-9, which purification rightly refuses.
      const kT = method === "purify" ? 0 : kelvin(300);
      const { bandEnergy } = await solve({ system, kT }, { method, tolerance: 1e-10 });
      assertAlmostEquals(bandEnergy, -2622.88214509316, 3e-6);
    },
  );
}
