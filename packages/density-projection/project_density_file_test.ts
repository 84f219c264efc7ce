import { assertAlmostEquals, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { NoGapError } from "@fermikit/density-matrix/purify";
import {
  projectDensityFile,
  type ProjectFileOptions,
  readErgoDensity,
  writeErgoDensity,
} from "./mod.ts";
import { assertMatricesClose, ERGO_BASIS, file, MINIMAL_BASIS, WATER } from "./testing/fixtures.ts";
import { waterDensity } from "./testing/saved_density.ts";

const water = await waterDensity(WATER), saved = writeErgoDensity(water);
const larger = { geometry: file(WATER), basis: file(ERGO_BASIS) };

Deno.test("projectDensityFile() leaves a density unchanged in its own basis", async () => {
  const { bytes, notes } = await projectDensityFile(saved);
  assertMatricesClose((await readErgoDensity(bytes)).densities, water.densities, 1e-9);
  assertEquals(notes, []);
});

Deno.test("projectDensityFile() carries the saved shells to moved atoms", async () => {
  const geometry = file(WATER.replace("0.82", "0.87"));
  const [carried, named] = await Promise.all(
    [{ geometry }, { geometry, basis: file(MINIMAL_BASIS) }].map((options) =>
      projectDensityFile(saved, options)
    ),
  );
  assertEquals(carried.bytes, named.bytes);
});

Deno.test("projectDensityFile() warns when the atoms have left the density behind", async () => {
  const { notes, electrons } = await projectDensityFile(saved, {
    ...larger,
    geometry: file(WATER.replace("0.10", "0.45")),
  });
  assertStringIncludes(notes.join(), "has lost");
  assertAlmostEquals(electrons, 10, 1e-8);
});

Deno.test("projectDensityFile() takes the electrons from the charge and the moment", async () => {
  const counts = async (density: Uint8Array, options: ProjectFileOptions) =>
    (await projectDensityFile(density, { ...larger, ...options })).electronsBySpin.map((count) =>
      Number(count.toFixed(7))
    );
  assertEquals(await counts(saved, { charge: 1 }), [5, 4]);
  assertEquals(await counts(saved, { charge: -1, moment: -1 }), [5, 6]);
  assertEquals(await counts(saved, { unrestricted: true }), [5, 5]);
  const triplet = (await projectDensityFile(saved, { moment: 2 })).bytes;
  assertEquals(await counts(triplet, {}), [6, 4]);
  assertEquals(await counts(triplet, { charge: 1 }), [5, 4]);
  assertEquals(await counts(triplet, { moment: 0 }), [10]);
});

Deno.test("projectDensityFile() chooses its method unless told", async () => {
  const method = async (options: ProjectFileOptions) =>
    (await projectDensityFile(saved, { ...larger, ...options })).method;
  assertEquals(await method({}), "purify");
  assertEquals(await method({ kT: 0.1 }), "diagonalize");
  assertEquals(await method({ charge: -1 }), "diagonalize");
  assertEquals(await method({ method: "none" }), "none");
  await assertRejects(() => method({ charge: -1, method: "purify" }), NoGapError);
});

Deno.test("projectDensityFile() says what is wrong with a request", async () => {
  const faults: [ProjectFileOptions, string][] = [
    [{ basis: larger.basis }, "give the geometry"],
    [{ ...larger, geometry: file(WATER.replace("O ", "N ")) }, "element N"],
    [{ geometry: file(WATER.replace("0.10", "5.10")) }, "no atom of O"],
    [{ geometry: file(WATER.replace("H ", "F ")) }, "same shells"],
    [{ charge: -6 }, "16 electrons: the basis holds 14"],
    [{ charge: 11 }, "charge 11"],
    [{ charge: 0.5 }, "whole number"],
    [{ moment: 1 }, "even number"],
    [{ kT: 0.1, method: "purify" }, "diagonalize"],
    [{ kT: 0.1, method: "none" }, "plain projection"],
  ];
  for (const [options, cause] of faults) {
    await assertRejects(() => projectDensityFile(saved, options), RangeError, cause);
  }
});
