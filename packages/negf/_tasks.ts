import type { RankContext } from "@fermikit/blacs-grid";
import { loadKernels } from "@fermikit/kernels";
import type { Device } from "./device/device.ts";
import { fillingOf } from "./observables/_contours.ts";
import { demand } from "./observables/_session.ts";
import { landauerCurrent } from "./observables/current.ts";
import { openDensity } from "./observables/density.ts";
import { densityOfStates, transmission } from "./observables/spectra.ts";
import type { FillingOptions } from "./options.ts";
import type { TransportOptions, TransportResult } from "./solve_transport.ts";

/** Refuses options of the later tasks before the first one starts. */
export function checkTasks(options: TransportOptions): void {
  const { broadening } = options;
  if (broadening !== undefined) {
    demand("broadening", broadening, broadening > 0, "a positive energy");
  }
  if (options.bias === undefined && !options.density) return;
  if (options.chemicalPotential === undefined) {
    throw new RangeError(
      `Cannot find the ${
        options.density ? "density" : "current"
      }: pass the leads' chemical potential`,
    );
  }
  fillingOf(options as FillingOptions);
}

/** Collective. All that the options ask for. */
export function runTasks(device: Device, options: TransportOptions): TransportResult {
  const energies = Array.from(options.energies ?? []), spectrum = { ...options, energies };
  const filling = options as FillingOptions, notes = [...device.notes];
  if (options.broadening && !options.dos) {
    notes.push("The broadening is unused: it applies only to the density of states");
  }
  if (options.bias) notes.push("The bias moves the leads' chemical potentials only, not H");
  return {
    size: device.size,
    layerSize: device.layerSize,
    energies,
    transmission: Array.from(transmission(device, { ...spectrum, broadening: undefined })),
    ...options.dos && { dos: Array.from(densityOfStates(device, spectrum)) },
    ...options.bias !== undefined && { current: landauerCurrent(device, filling) },
    ...options.density && { density: openDensity(device, filling) },
    backend: loadKernels(options.backend).name,
    workers: options.communicator?.size ?? 1,
    notes,
  };
}

/** What the workers run. Only the first sends its result back. */
export const programs = {
  transport(
    context: RankContext,
    { device, options }: { device: Device; options: TransportOptions },
  ): TransportResult | undefined {
    const result = runTasks(device, { ...options, ...context });
    return context.communicator.rank === 0 ? result : undefined;
  },
};
