/** The unit of a Hamiltonian. */
export type EnergyUnit = "hartree" | "rydberg" | "ev";

/** One hartree in each unit (CODATA 2018). */
const HARTREE = { hartree: 1, rydberg: 2, ev: 27.211386245988, kelvin: 1 / 3.1668115634556e-6 };

/**
 * Converts an energy, or a temperature as kT, from one unit to another.
 *
 * @example
 * ```ts
 * import { convertEnergy } from "@fermikit/matrix-io";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(convertEnergy(300, { from: "kelvin", to: "ev" }), 0.025852, 1e-6);
 * ```
 */
export function convertEnergy(
  value: number,
  units: { readonly from: EnergyUnit | "kelvin"; readonly to: EnergyUnit | "kelvin" },
): number {
  const { from, to } = units;
  if (!Object.hasOwn(HARTREE, from) || !Object.hasOwn(HARTREE, to)) {
    throw new RangeError(
      `Cannot convert from ${from} to ${to}: use hartree, rydberg, ev or kelvin`,
    );
  }
  return from === to ? value : value / HARTREE[from] * HARTREE[to];
}
