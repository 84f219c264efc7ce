/**
 * Electrons in a device between two leads, by Green's functions: transmission, density of states,
 * current, and the density matrix in equilibrium and under bias.
 *
 * @example A perfect chain conducts one channel for each spin
 * ```ts
 * import { createDevice, solveTransport } from "@fermikit/negf";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const device = createDevice({ hamiltonian: csrFromDense([[0, -1], [-1, 0]]) }, { layerSize: 1 });
 * const { current } = await solveTransport(device, { chemicalPotential: 0, bias: 1, unit: "ev" });
 * assertAlmostEquals(current!.amperes, 7.748091729e-5, 1e-12);
 * ```
 *
 * @module
 */

export { IntegrationError } from "@fermikit/simpson-integration";
export { createDevice } from "./device/device.ts";
export type { Blocks, Device, DeviceMatrices, DeviceOptions, Lead } from "./device/device.ts";
export { periodicDevice } from "./device/periodic_device.ts";
export type { PeriodicDeviceOptions, PeriodicMatrices } from "./device/periodic_device.ts";
export { type Current, landauerCurrent } from "./observables/current.ts";
export { type OpenDensity, openDensity } from "./observables/density.ts";
export { densityOfStates, leadSelfEnergies, transmission } from "./observables/spectra.ts";
export type { FillingOptions, GreenOptions, SpectrumOptions } from "./options.ts";
export { solveTransport, type TransportOptions, type TransportResult } from "./solve_transport.ts";
export { TransportError } from "./transport_error.ts";
