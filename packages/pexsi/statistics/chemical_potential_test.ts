import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { assertWithin } from "../testing/promise.ts";
import { chemicalPotentialOfLevels } from "./chemical_potential.ts";
import { levelSums } from "./level_sums.ts";

Deno.test("μ is exact inside a gap of 2000 kT", () => {
  const levels = [{ energies: [-1, -1, -1, 1], weight: 2 }];
  const mu = chemicalPotentialOfLevels(levels, { electrons: 6, kT: 0.001 });
  assertWithin("μ", mu, 0.001 * Math.log(3) / 2, 1e-15);
});

Deno.test("rounded weights still fill the bands below a gap", () => {
  const levels = Array.from({ length: 343 }, () => ({ energies: [-1, 1], weight: 2 / 343 }));
  assertWithin("μ", chemicalPotentialOfLevels(levels, { electrons: 2, kT: 0.001 }), 0, 1e-14);
});

Deno.test("at kT = 0, μ is the middle of the gap or the partly filled level", () => {
  const at = (electrons: number) =>
    chemicalPotentialOfLevels([{ energies: [3, -1, 1], weight: 2 }], { electrons, kT: 0 });
  assertEquals([0, 2, 3, 6].map(at), [-2, 0, 1, 4]);
});

Deno.test("the levels hold the electrons at μ, and the sums obey thermodynamics", () => {
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const spectrum = fc.array(number(-1, 1), { minLength: 1, maxLength: 12 });
  const isConsistent = (energies: number[], share: number, kT: number) => {
    const levels = [{ energies, weight: 2 }];
    const electrons = 2 * energies.length * share;
    const mu = chemicalPotentialOfLevels(levels, { electrons, kT });
    const at = (dMu: number, dT: number) =>
      levelSums(levels, { chemicalPotential: mu + dMu, kT: kT + dT });
    const sums = at(0, 0);
    const h = 1e-6 * kT;
    assertWithin("N", sums.electrons / electrons, 1, 1e-10);
    assertWithin("F", sums.freeEnergy, sums.bandEnergy - kT * sums.entropy, 1e-12);
    const dMu = (at(h, 0).electrons - at(-h, 0).electrons) / (2 * h);
    const dT = (at(0, h).electrons - at(0, -h).electrons) / (2 * h);
    assertWithin("∂N/∂μ", sums.dElectronsDMu, dMu, 1e-6 / kT);
    assertWithin("∂N/∂T", sums.dElectronsDT, dT, 1e-6 / kT);
    assert(sums.entropy >= 0);
  };
  const property = fc.property(spectrum, number(1e-9, 0.999), number(0.01, 1), isConsistent);
  fc.assert(property, { seed: 1, numRuns: 100 });
});
