import { convertEnergy } from "@fermikit/matrix-io";
import type { Device } from "../device/device.ts";
import type { FillingOptions } from "../options.ts";
import { biasWindow, fillingOf } from "./_contours.ts";
import { type Observable, Session } from "./_session.ts";
import { scatter } from "./spectra.ts";

/** A steady current. */
export interface Current {
  /** The current, positive when electrons flow from left to right. */
  readonly amperes: number;
  /** An estimate of the error of the integration, in amperes. */
  readonly error: number;
  /** The energies at which the transmission was found. */
  readonly evaluations: number;
}

/** e²/h in siemens, from the exact SI values. */
const CONDUCTANCE = 1.602176634e-19 ** 2 / 6.62607015e-34;

/**
 * The Landauer current I = g (e/h) ∫ T(E) (f_L − f_R) dE. Its error is within the tolerance times
 * the current of one perfect channel.
 *
 * @param device The device.
 * @param options The chemical potential, the bias and the temperature.
 * @returns The current.
 */
export function landauerCurrent(device: Device, options: FillingOptions): Current {
  const filling = fillingOf(options), { chemicalPotential: mu, bias, tolerance } = filling;
  const session = new Session(device, options);
  const volts = convertEnergy(Math.abs(bias), { from: options.unit ?? "hartree", to: "ev" });
  const channel = session.spinDegeneracy * CONDUCTANCE * volts;
  // Dividing by the window as it is rounded keeps the digits of a bias far smaller than μ.
  const potentials = [mu - bias / 2, mu + bias / 2] as const;
  const width = Math.abs(potentials[1] - potentials[0]);
  if (width === 0) return { amperes: 0, error: 0, evaluations: 0 };

  const { contour, intervals, excess } = biasWindow(filling, potentials, session.hopping);
  // The tails of a resonance fall as 1/E in the reflected amplitude, but as 1/E² in T. Integrating
  // both lets the rule see resonances that are far narrower than the spacing of its first nodes.
  const integrand: Observable = (green, energy) => {
    const { transmission, reflection } = scatter(green), weight = excess(energy.re);
    return Float64Array.of(transmission, 0, reflection.re, reflection.im).map((x) => weight * x);
  };
  const { value, error, evaluations } = session.integrate("current", integrand, contour, {
    tolerance: tolerance * width,
    intervals,
  });
  const scale = channel / width;
  return { amperes: scale * value[0], error: scale * error, evaluations };
}
