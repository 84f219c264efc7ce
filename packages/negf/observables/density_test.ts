import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { type FillingOptions, IntegrationError, openDensity } from "../mod.ts";
import { chain, randomDevice, twistedBand, twistedWire, zigzagTube } from "../testing/models.ts";

/** Checks a wire against a sum over k, in which each state is filled from the lead it comes from. */
function assertMatchesBand(
  { chemicalPotential, bias = 0, kT = 0 }: FillingOptions,
  points: number,
) {
  const device = twistedWire(9), result = openDensity(device, { chemicalPotential, bias, kT });
  const states = Array.from({ length: points }, (_, point) => {
    const k = 2 * Math.PI * (point + 0.5) / points, { energy, norm } = twistedBand(k);
    const mu = chemicalPotential + Math.sign(twistedBand(k + 1e-7).energy - energy) * bias / 2;
    return { k, norm, filling: 2 / points / (1 + Math.exp((energy - mu) / kT)) };
  });
  const sum = (term: (k: number, norm: number) => number): number =>
    states.reduce((total, { k, norm, filling }) => total + filling * term(k, norm), 0);
  for (const d of [-2, -1, 0, 1, 2]) {
    const re = sum((k, norm) => Math.cos(k * d) / norm),
      im = sum((k, norm) => Math.sin(k * d) / norm);
    for (let i = Math.max(d, 0); i < device.size + Math.min(d, 0); i++) {
      const entry = csrEntry(result.density, i, i - d);
      assertAlmostEquals(Math.hypot(entry.re - re, entry.im - im), 0, 1e-8);
    }
  }
  assertAlmostEquals(result.electrons / device.cells!, sum(() => 1), 1e-8);
  assert(result.error <= 1e-8);
}

Deno.test("the density of a perfect complex wire with overlap equals the k-point result", () => {
  assertMatchesBand({ chemicalPotential: 0.3, kT: 0.01 }, 4000);
  assertMatchesBand({ chemicalPotential: -1, kT: 0.5 }, 400);
});

Deno.test("under bias each lead fills the states that come from it", () => {
  assertMatchesBand({ chemicalPotential: 0.3, bias: -0.4, kT: 0.02 }, 4000);
});

Deno.test("a bias across the whole band fills half of a chain", () => {
  const { density, electrons } = openDensity(chain([0, 0, 0], 0), {
    chemicalPotential: 0.3,
    bias: 6,
  });
  assertAlmostEquals(electrons, 3, 3e-8);
  // ∫ exp(ik) dk / π over the states that move to the right.
  const { re, im } = csrEntry(density, 1, 0);
  assertAlmostEquals(Math.hypot(re, im - 2 / Math.PI), 0, 1e-8);
});

Deno.test("the density includes the bound state at −2√2, with weight 1/√2 on its site", () => {
  const device = chain([0, 0, -2, 0, 0]);
  const onSite = (chemicalPotential: number): number =>
    csrEntry(openDensity(device, { chemicalPotential }).density, 2, 2).re;
  assertAlmostEquals(onSite(-2 * Math.SQRT2 - 1e-3), 0, 1e-8);
  assertAlmostEquals(onSite(-2 * Math.SQRT2 + 1e-3), 2 / Math.SQRT2, 1e-8);
  // The band has the rest of the site's weight, and is symmetric about 0.
  assertAlmostEquals(onSite(0), 2 / Math.SQRT2 + (1 - 1 / Math.SQRT2), 1e-8);
});

Deno.test("a core level far below the band is found", () => {
  const { density } = openDensity(chain([0, 0, -500, 0, 0]), { chemicalPotential: -10, kT: 0.001 });
  assertEquals(density.scalar, "real");
  assertAlmostEquals(csrEntry(density, 2, 2).re, 2 * 500 / Math.hypot(500, 2), 1e-8);
});

Deno.test("a random device holds no electron below its levels, and one per orbital above", () => {
  const device = randomDevice(3, 2), options = { kT: 0.05, spinDegeneracy: 1, tolerance: 1e-9 };
  assertAlmostEquals(
    openDensity(device, { ...options, chemicalPotential: -30 }).electrons,
    0,
    1e-8,
  );
  const { electrons } = openDensity(device, { ...options, chemicalPotential: 30 });
  assertAlmostEquals(electrons, device.size, 1e-9 * device.size);
});

Deno.test("the error follows the tolerance, and so does the work", () => {
  const [loose, tight] = [1e-4, 1e-11].map((tolerance) => {
    const result = openDensity(chain([0, 0, 0]), { chemicalPotential: 1, tolerance });
    assertAlmostEquals(csrEntry(result.density, 0, 0).re, 4 / 3, tolerance);
    assertAlmostEquals(csrEntry(result.density, 0, 1).re, Math.sqrt(3) / Math.PI, tolerance);
    return result.evaluations;
  });
  assert(loose < tight);
});

Deno.test("a zigzag tube stays uniform with μ and the bias window on its edge states", () => {
  const device = zigzagTube(6, 3), bias = 0.01;
  const { density } = openDensity(device, { chemicalPotential: 0, bias });
  for (let site = 0; site < device.size; site++) {
    assertAlmostEquals(csrEntry(density, site, site).re, 1, 1e-8);
  }
  // Two channels carry 2 · bias / 2π, which the six bonds between two layers share.
  for (const site of [18, 23, 42]) {
    assertAlmostEquals(csrEntry(density, site + 6, site).im, bias / Math.PI / 6, 1e-8);
  }
});

Deno.test("a level on the chemical potential at zero temperature is an error that says so", () => {
  const options = { chemicalPotential: -2 * Math.SQRT2 };
  assertThrows(
    () => openDensity(chain([0, 0, -2, 0, 0]), options),
    IntegrationError,
    "a level lies",
  );
});

Deno.test("a band edge too sharp for the tolerance is an error that says so", () => {
  const options = { chemicalPotential: 1.8, bias: 1, tolerance: 1e-12 };
  assertThrows(() => openDensity(chain([0, 0, 0, 0]), options), IntegrationError, "a band edge");
});
