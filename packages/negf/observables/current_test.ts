import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertAlmostEquals, assertEquals } from "@std/assert";
import {
  createDevice,
  type Device,
  type FillingOptions,
  landauerCurrent,
  openDensity,
} from "../mod.ts";
import { chain, tridiagonal } from "../testing/models.ts";

/** 2e²/h in siemens. */
const QUANTUM = 7.748091729863649e-5;

/** ∫ T (f_L − f_R) dE. */
const area = (device: Device, options: FillingOptions): number =>
  landauerCurrent(device, { ...options, unit: "ev" }).amperes / QUANTUM;

Deno.test("a perfect chain has one quantum of conductance, up to the width of its band", () => {
  const wire = chain([0, 0], 0.1);
  for (const [bias, kT] of [[0.5, 0], [-0.5, 0.01], [1, 1e-6], [1e-9, 0], [1e-9, 0.02]]) {
    assertAlmostEquals(area(wire, { chemicalPotential: 0.4, bias, kT }) / bias, 1, 1e-8);
  }
  assertAlmostEquals(area(wire, { chemicalPotential: 7, bias: 100 }), 2.5 + 5 / 3, 1e-6);
  assertEquals(area(wire, { chemicalPotential: 0 }), 0);
  const { amperes } = landauerCurrent(wire, { chemicalPotential: 0, bias: 0.1, spinDegeneracy: 1 });
  assertAlmostEquals(amperes / (QUANTUM / 2), 2.7211386245988, 1e-7);
});

Deno.test("the current through an impurity matches the closed form, and the density's bond current", () => {
  // T = 1 − 1 / (5 − E²).
  const primitive = (E: number): number => E - Math.atanh(E / Math.sqrt(5)) / Math.sqrt(5);
  const device = chain([0, 0, 1, 0, 0]), options = { chemicalPotential: 0.5, bias: 1.4 };
  const exact = primitive(1.2) - primitive(-0.2);
  assertAlmostEquals(area(device, options), exact, 1.4e-8);
  const { density } = openDensity(device, options);
  for (const site of [0, 1, 2, 3]) {
    assertAlmostEquals(csrEntry(density, site + 1, site).im, exact / (2 * Math.PI), 1e-8);
  }
});

Deno.test("a resonance a millionth as wide as the window carries its current", () => {
  const hopping = 5e-4, level = 0.1234, width = 2 * hopping ** 2 * Math.sqrt(4 - level ** 2);
  const hamiltonian = tridiagonal([0, 0, level, 0, 0], [-1, hopping, hopping, -1]);
  const device = createDevice({ hamiltonian }, { layerSize: 1 });
  assertAlmostEquals(area(device, { chemicalPotential: 0, bias: 1 }), Math.PI * width / 2, 1e-8);
});
