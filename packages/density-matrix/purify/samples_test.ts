// The accuracy promise on matrices from electronic-structure programs.

import { assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import { readMatrixFile } from "@fermikit/matrix-io/files";
import {
  cellPath,
  cp2kPath,
  hasSamples,
  hasScipy,
  PYTHON,
  repositoryPath,
  samplePath,
} from "@testing/resources.ts";
import { NoGapError, type PurificationStep, purifyDensity, type PurifyProblem } from "./mod.ts";
import { assertPromiseKept } from "./testing/checks.ts";

const ROOM_TEMPERATURE = 300 * 3.1668115634556e-6;

async function problemOf(paths: readonly string[], electrons: number): Promise<PurifyProblem> {
  const [H, S] = await Promise.all(paths.map((path) => readMatrixFile(path)));
  return {
    channels: [{ hamiltonian: H.matrix, overlap: S.matrix }],
    electrons,
    kT: ROOM_TEMPERATURE,
  };
}

Deno.test("purifyDensity() solves CP2K's eight water molecules", async () => {
  assertPromiseKept(
    await problemOf(
      ["KS", "S"].map((name) => cp2kPath(`water8/water8-${name}_SPIN_1-1_0.csr`)),
      64,
    ),
  );
});

Deno.test("purifyDensity() solves NTPoly's example", { ignore: !hasSamples }, async () => {
  const problem = await problemOf(
    ["Hamiltonian", "Overlap"].map((name) => samplePath(`ntpoly/${name}.mtx`)),
    10,
  );
  assertAlmostEquals(assertPromiseKept(problem).bandEnergy, -45.9439425566, 1e-6);
});

Deno.test("purifyDensity() solves ELSI's example, whose gap only just suffices", {
  ignore: !hasSamples,
}, async () => {
  const problem = await problemOf(
    ["H", "S"].map((name) => samplePath(`elsi/${name}_real.csc`)),
    224,
  );
  assertAlmostEquals(assertPromiseKept(problem).bandEnergy, -2622.88214509235, 1e-5);
  assertThrows(() => purifyDensity(problem, { tolerance: 1e-9 }), NoGapError, "kT");
});

Deno.test("purifyDensity() solves a silicon wire, and stores no more if it is shuffled", {
  ignore: !hasScipy,
}, async () => {
  const folder = await Deno.makeTempDir(), tolerance = 1e-4, stored: number[] = [];
  try {
    for (const shuffle of [[], ["--shuffle", "1"]]) {
      const args = [
        repositoryPath("bench/tools/supercell.py"),
        cellPath("silicon"),
        "40x2x2",
        "--out",
        folder,
        ...shuffle,
      ];
      const { success, stdout } = await new Deno.Command(PYTHON, { args }).output();
      assertEquals(success, true);
      const { electrons, bandEnergy, homo, lumo, size } = JSON.parse(
        new TextDecoder().decode(stdout),
      );
      const exact = (await readMatrixFile(`${folder}/DM.csc`)).matrix;

      let entries = 0;
      const onStep = (step: PurificationStep) => entries += step.entries;
      const problem = await problemOf([`${folder}/H.csc`, `${folder}/S.csc`], electrons);
      const result = purifyDensity(problem, { tolerance, onStep, matrices: ["density"] });
      const errors = result.channels[0].density!.values.map((value, k) =>
        Math.abs(value - exact.values[k])
      );
      assertLess(errors.reduce((a, b) => Math.max(a, b)), 2 * tolerance);
      assertAlmostEquals(result.bandEnergy, bandEnergy, tolerance * size);
      assertAlmostEquals(result.chemicalPotential, (homo + lumo) / 2, (lumo - homo) / 4);
      stored.push(entries);
    }
    assertLess(stored[1], 1.15 * stored[0]);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
