import type { Complex, View } from "@fermikit/kernels";
import type { Device } from "../device/device.ts";
import type { GreenFunction } from "../green/_green_function.ts";
import type { GreenOptions, SpectrumOptions } from "../options.ts";
import { statesPerEnergy } from "./_populations.ts";
import { demand, Session } from "./_session.ts";

/**
 * The transmission T(E) = tr(Γ_R G Γ_L G†) of one spin, from one lead to the other.
 *
 * @param device The device.
 * @param options The energies.
 * @returns T at each energy.
 */
export function transmission(device: Device, options: SpectrumOptions): Float64Array {
  const session = new Session(device, options, options.broadening);
  return tabulate(
    session,
    "transmission",
    options.energies,
    (green) => scatter(green).transmission,
  );
}

/**
 * The density of states −g Im tr(G S) / π, summed over the device's orbitals. Bound states show
 * only with a `broadening` near the spacing of the energies.
 *
 * @param device The device.
 * @param options The energies.
 * @returns States per unit of energy, spin included, at each energy.
 */
export function densityOfStates(device: Device, options: SpectrumOptions): Float64Array {
  const session = new Session(device, options, options.broadening);
  return tabulate(session, "density of states", options.energies, statesPerEnergy)
    .map((states) => session.spinDegeneracy * states);
}

/**
 * The retarded self-energies, which act on the first and on the last layer.
 *
 * @param device The device.
 * @param options The energy, on or above the real axis.
 * @returns Two complex matrices of the order of a layer.
 */
export function leadSelfEnergies(
  device: Device,
  options: GreenOptions & { readonly energy: number | Complex },
): { left: View; right: View } {
  const { energy } = options, z = typeof energy === "number" ? { re: energy, im: 0 } : energy;
  demand("energy", z.re, true, "a finite number");
  demand("energy's imaginary part", z.im, z.im >= 0, "0 or more");
  const [left, right] = new Session(device, options).greenAt(z).surfaces;
  return { left: left.selfEnergy, right: right.selfEnergy };
}

/** T, and tr(Γ_R G), which follows the amplitude of reflection on the right. */
export function scatter(green: GreenFunction): { transmission: number; reflection: Complex } {
  const { algebra } = green, { across, right } = green.corners(), drain = green.broadening(1);
  const arriving = algebra.product(algebra.product(drain, across), green.broadening(0));
  const transmission = Math.max(algebra.kernels.dot("adjoint", across, arriving).re, 0);
  return { transmission, reflection: algebra.trace(drain, right) };
}

function tabulate(
  session: Session,
  stage: string,
  energies: ArrayLike<number>,
  quantity: (green: GreenFunction) => number,
): Float64Array {
  const points = Array.from(energies, (re) => ({ re, im: 0 }));
  for (const { re } of points) demand("energy", re, true, "a finite number");
  const table = new Float64Array(points.length);
  session.forEach(stage, points, (green) => Float64Array.of(quantity(green)), ([value], index) => {
    table[index] = value;
  });
  session.communicator.allReduce(table, "sum");
  return table;
}
