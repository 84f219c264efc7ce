// Mutated files give a sound result or a clear refusal. FERMIKIT_FUZZ_RUNS sets the cases of each.

import { assert } from "@std/assert";
import fc from "fast-check";
import { overlapMatrix, projectDensityFile, readErgoDensity, writeErgoDensity } from "./mod.ts";
import {
  ERGO_BASIS,
  file,
  GAUSSIAN_BASIS,
  MINIMAL_BASIS,
  NWCHEM_BASIS,
  WATER,
} from "./testing/fixtures.ts";
import { shellsOf, waterDensity } from "./testing/saved_density.ts";

const RUNS = { seed: 8, numRuns: Number(Deno.env.get("FERMIKIT_FUZZ_RUNS") ?? 100) };
const TOKENS = [
  "",
  "\n",
  "0",
  "-1",
  "1",
  "7",
  "200",
  "1e12",
  "1e-300",
  "1e999",
  "NaN",
  "****",
  "1,5",
  "a",
  "H",
  "SP",
  "END",
  "\0",
  "#",
];
const WORDS = [0, -1, 1, 2, 3, 6, 21, 10001, 2 ** 31 - 1, 0x7ff00000, 0x40000000];

/** A place anywhere, without fast-check's bias toward the ends. */
const place = fc.noBias(fc.nat(2 ** 20));

function mutatedText(text: string): fc.Arbitrary<string> {
  const edit = fc.tuple(place, fc.constantFrom(0, 1, 1, 1, 3, 1000), fc.constantFrom(...TOKENS));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const words = text.split(/(?<=\S\s+)(?=\S)/);
    for (const [at, removed, token] of edits) {
      const k = at % words.length;
      words.splice(k, removed, token + /\s*$/.exec(words[k])![0]);
    }
    return words.join("");
  });
}

function mutatedBytes(bytes: Uint8Array): fc.Arbitrary<Uint8Array> {
  const edit = fc.tuple(place, fc.oneof(fc.constantFrom(...WORDS), fc.integer()));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const words = new Int32Array(bytes.slice().buffer);
    // Most of a file is unused slots, whose zeros are passed over.
    const used = [...words.keys()].filter((k) => k < 12 || words[k] !== 0);
    for (const [at, word] of edits) words[used[at % used.length]] = word;
    return new Uint8Array(words.buffer);
  });
}

function fuzz<T>(
  inputs: fc.Arbitrary<T>,
  read: (input: T) => Promise<Float64Array>,
): Promise<void> {
  const property = fc.asyncProperty(inputs, (input) =>
    read(input).then(
      (values) => assert(values.every(Number.isFinite)),
      (error) =>
        assert(
          error instanceof RangeError && /^Cannot (?!.*undefined)/.test(error.message),
          error.stack,
        ),
    ));
  return fc.assert(property, RUNS);
}

Deno.test("a mutated geometry is read or clearly refused", () =>
  fuzz(
    mutatedText(WATER),
    async (text) => overlapMatrix(await shellsOf(text, MINIMAL_BASIS)).values,
  ));

Deno.test("a mutated basis set is read or clearly refused", async () => {
  for (const basis of [ERGO_BASIS, NWCHEM_BASIS, GAUSSIAN_BASIS]) {
    await fuzz(
      mutatedText(basis),
      async (text) => overlapMatrix(await shellsOf(WATER, text)).values,
    );
  }
});

Deno.test("a mutated density file is projected or clearly refused", async () => {
  const water = await waterDensity(WATER);
  for (const storage of ["full", "triangle", "triplets"] as const) {
    await fuzz(mutatedBytes(writeErgoDensity(water, { storage })), async (bytes) => {
      const projected = await projectDensityFile(bytes, {
        geometry: file(WATER),
        basis: file(MINIMAL_BASIS),
      });
      return (await readErgoDensity(projected.bytes)).densities[0].values;
    });
  }
});
