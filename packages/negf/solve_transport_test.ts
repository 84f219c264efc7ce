import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { hasMpi, onMpi } from "@testing/ranks.ts";
import { solveTransport, type TransportOptions } from "./mod.ts";
import { EVERYTHING, numbersOf, sampleDevice, solveSample } from "./testing/checks.ts";

async function assertLikeSerial(numbers: number[]): Promise<void> {
  const serial = await solveSample();
  assertEquals(numbers.length, serial.length);
  serial.forEach((value, k) => assertAlmostEquals(numbers[k], value, 1e-8));
}

Deno.test("three workers find what one does, and report their progress", async () => {
  const stages = new Set<string>();
  const result = await solveTransport(sampleDevice(), {
    ...EVERYTHING,
    workers: 3,
    onProgress: ({ stage }) => stages.add(stage),
  });
  assertEquals(result.workers, 3);
  assert(["transmission", "current", "density", "bias window"].every((stage) => stages.has(stage)));
  await assertLikeSerial(numbersOf(result));
});

Deno.test("MPI ranks find what one does", { ignore: !hasMpi("mpich") }, async () => {
  const checks = new URL("./testing/checks.ts", import.meta.url);
  for (
    const numbers of await onMpi<number[]>(checks, "solveSample", { ranks: 2, flavor: "mpich" })
  ) {
    await assertLikeSerial(numbers);
  }
});

Deno.test("solveTransport() refuses bad options, and heeds a signal", async () => {
  const refusals: [TransportOptions, string][] = [
    [{ bias: 0.1 }, "chemical potential"],
    [{ density: true, chemicalPotential: NaN }, "chemical potential"],
    [{ ...EVERYTHING, tolerance: 1e-30 }, "from 1e-12"],
    [{ ...EVERYTHING, kT: -1 }, "temperature"],
    [{ energies: [Infinity] }, "energy"],
    [{ energies: [0], broadening: 0 }, "broadening"],
    [{ energies: [0], spinDegeneracy: 3 }, "spin"],
    [{ energies: [0], workers: 0 }, "workers"],
  ];
  for (const [options, text] of refusals) {
    await assertRejects(() => solveTransport(sampleDevice(), options), RangeError, text);
  }
  const signal = AbortSignal.abort(new Error("halt"));
  await assertRejects(
    () => solveTransport(sampleDevice(), { energies: [0], signal }),
    Error,
    "halt",
  );
  assertEquals(
    (await solveTransport(sampleDevice(), { energies: [0], workers: "auto" })).workers,
    1,
  );
});
