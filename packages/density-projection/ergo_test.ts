// Against Ergo: its saved results, and the program itself.

import { assertAlmostEquals, assertEquals, assertLessOrEqual } from "@std/assert";
import { openFile } from "@fermikit/matrix-io/files";
import { hasCommand, hasSamples, samplePath } from "@testing/resources.ts";
import { findBasisFile } from "./files.ts";
import { overlapMatrix, projectDensityFile, readErgoDensity, writeErgoDensity } from "./mod.ts";
import { type ErgoRun, runErgo } from "./testing/ergo.ts";
import { assertMatricesClose, ERGO_BASIS, file, WATER } from "./testing/fixtures.ts";

const CASES = [
  "o2-triplet-sto3g-to-631g",
  "water-631gs-moved",
  "water-ccpvdz-to-ccpvtz",
  "water-sto3g-to-631gs",
  "water4-far-sto3g-to-321g",
  "water8-sto3g-to-631g",
];

for (const name of CASES) {
  Deno.test(`projectDensityFile() reproduces Ergo's ${name}`, { ignore: !hasSamples }, async () => {
    const path = (part: string) => samplePath(`ergo/${name}/${part}`);
    const read = (part: string) => readErgoDensity(openFile(path(part)));
    const { numpy, electrons } = JSON.parse(await Deno.readTextFile(path("expected.json")));
    const variants = [["", { method: "purify" }], ["-diag", { method: "diagonalize" }], [
      "-temperature",
      { kT: 0.1 },
    ]] as const;
    for (const [suffix, options] of variants) {
      const target = {
        geometry: openFile(path("target.xyz")),
        basis: openFile(path("target.basis")),
      };
      const result = await projectDensityFile(openFile(path("source-density.bin")), {
        ...target,
        ...options,
      });
      const { shells, densities } = await readErgoDensity(result.bytes);
      assertMatricesClose(
        [overlapMatrix(shells)],
        (await read("target-overlap.bin")).densities,
        1e-11,
      );
      assertMatricesClose(
        densities,
        (await read(`projected-density${suffix}.bin`)).densities,
        1e-8,
      );
      assertAlmostEquals(result.electrons, electrons, 1e-8);
      assertAlmostEquals(
        result.projectedElectrons,
        numpy.traceBeforePurification.reduce((a: number, b: number) => a + b),
        1e-8,
      );
    }
    assertEquals(
      writeErgoDensity(await read("target-density.bin")),
      await Deno.readFile(path("target-density.bin")),
    );
  });
}

const RUNS = [
  { name: "water in a larger basis", to: "6-31Gs", geometry: WATER },
  {
    name: "a moved cation with Cartesian d",
    to: ERGO_BASIS,
    geometry: WATER.replace("0.82", "0.86"),
    charge: 1,
    cartesianD: true,
  },
];

let minimal: Promise<ErgoRun> | undefined;

for (const { name, to, geometry, charge, cartesianD } of RUNS) {
  Deno.test(`Ergo converges from our guess as from its own: ${name}`, {
    ignore: !hasCommand("ergo"),
  }, async () => {
    const saved =
      (await (minimal ??= runErgo({ geometry: WATER, basis: "STO-3G" }))).files["density.bin"];
    const basis = to === ERGO_BASIS ? file(to) : openFile(findBasisFile(to));
    const { bytes } = await projectDensityFile(saved, {
      geometry: file(geometry),
      basis,
      charge,
      cartesianD,
    });
    const settings = charge ? ["charge=1", "spin_polarization=1", "use_6_d_functions=1"] : [];
    const [ours, own] = await Promise.all(
      [bytes, saved].map((guess) => runErgo({ geometry, basis: to, guess, settings })),
    );
    assertLessOrEqual(ours.iterations, own.iterations);
    assertAlmostEquals(ours.energy, own.energy, 1e-8);
    const [written, native] = await Promise.all(
      [bytes, own.files["density.bin"]].map((each) => readErgoDensity(each)),
    );
    assertMatricesClose([overlapMatrix(written.shells)], [overlapMatrix(native.shells)], 1e-12);
  });
}

Deno.test(
  "overlapMatrix() agrees with Ergo's through h shells",
  { ignore: !hasCommand("ergo") },
  async () => {
    const basis = `a 1\n${
      [0.3, 0.5, 0.7, 0.6, 0.8, 0.9].map((exponent) => `1 1 0\n${exponent} 1.0\n`).join("")
    }`;
    const geometry = "2\nhydrogen\nH 0.1 0.2 0.3\nH 0.6 -0.3 0.7\n";
    const settings = [
      "scf.write_overlap_matrix=1",
      "scf.sparse_threshold_for_S=1e-14",
    ];
    const { shells, densities } = await readErgoDensity(
      (await runErgo({ geometry, basis, settings, until: /invCholFactor.inch took/ }))
        .files["overlap.bin"],
    );
    assertMatricesClose([overlapMatrix(shells)], densities, 1e-11);
  },
);
