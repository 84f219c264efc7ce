// Seeded random problems that cover the awkward corners.

import { addCsr, csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { randomHermitian } from "@testing/exact.ts";
import { seededRandom } from "@testing/random.ts";
import type { Channel, PexsiProblem } from "../mod.ts";
import { copies } from "./models.ts";

/** On-site energies of each kind of spectrum, from a number in [0, 1) and the site. */
const SPECTRA = {
  metal: (u: number) => u - 0.7,
  insulator: (u: number, site: number) => (site % 2 ? 0.5 : -0.8) + 0.2 * u,
  smallGap: (u: number, site: number) => (site % 2 ? 1 : -1) * (0.004 + u * u),
  coreLevels: (u: number, site: number) => site % 5 === 0 ? -60 - 5 * u : 3 * u - 1,
  highLevels: (u: number, site: number) => site % 5 === 1 ? 200 * u : u - 1,
  narrowBand: () => 0,
};

/** A problem, with a tolerance that it can reach and words that describe it. */
export function randomProblem(seed: number): PexsiProblem & { tolerance: number; label: string } {
  const signed = seededRandom(7919 * seed);
  const random = () => (signed() + 1) / 2;
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const kind = pick(Object.keys(SPECTRA) as (keyof typeof SPECTRA)[]);
  const [sites, degeneracy] = [pick([1, 2, 4, 6, 10, 14]), pick([1, 1, 2, 3])];
  const [coupling, offset] = [kind === "smallGap" ? 0.002 : pick([0.02, 0.1]), pick([0, 0, 0, 7])];
  const weights = pick([[1], [1], [1], [1, 1], [1 / 6, 1 / 3, 1 / 2]]);

  const channels = weights.map((weight, c): Channel => {
    const onSite = Array.from({ length: sites }, (_, site) => SPECTRA[kind](random(), site));
    const make = (values: number[], spread: number, seed: number) => {
      const options = { seed, spread, complex: random() < 0.5, diagonal: (i: number) => values[i] };
      return copies(randomHermitian(sites, options), degeneracy);
    };
    const overlap = pick([undefined, make(onSite.map(() => 1 + random()), 0.15, 7 * seed + c)]);
    const hamiltonian = make(onSite, coupling, 11 * seed + c);
    const S = overlap ?? csrIdentity(hamiltonian.rows);
    return { hamiltonian: addCsr(hamiltonian, S, { beta: offset }), overlap, weight };
  });

  const spinDegeneracy = weights.length === 2 ? 1 : 2;
  const capacity = 2 * sites * degeneracy;
  const half = 2 * degeneracy * Math.ceil(sites / 2);
  const filling = pick([
    ...[0, 1e-9, 1e-3, capacity - 1e-3, capacity, half, half, half, half - 1, half - 1e-5]
      .map((electrons) => ({ electrons })),
    { electrons: capacity * random() },
    { electrons: capacity * random() },
    { chemicalPotential: offset + 2 * random() - 1 },
    { chemicalPotential: offset },
  ]);
  const kT = pick([1e-4, 1e-3, 1e-3, 3e-3, 0.01, 0.05, 1]);
  const tolerance = pick([1e-3, 1e-6, 1e-6, 1e-8, 1e-8, 1e-10].filter((t) => t * kT > 5e-14));
  const label = `seed ${seed}: ${kind} ${sites}×${degeneracy}, ${weights.length} channel(s), ` +
    `offset ${offset}, ${JSON.stringify(filling)}, kT ${kT}, tolerance ${tolerance}`;
  return { channels, spinDegeneracy, ...filling, kT, tolerance, label };
}
