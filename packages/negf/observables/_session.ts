// What the observables share: checked options, the broadening, and the division among ranks.

import { type Communicator, serialCommunicator, together } from "@fermikit/blacs-grid";
import { type Complex, type Kernels, loadKernels } from "@fermikit/kernels";
import { type Contour, type SimpsonOptions, SimpsonRule } from "@fermikit/simpson-integration";
import { largestEntry } from "../device/_leads.ts";
import type { Device } from "../device/device.ts";
import { GreenFunction } from "../green/_green_function.ts";
import { checkOverlap } from "../green/_spectrum.ts";
import type { GreenOptions } from "../options.ts";
import { TransportError } from "../transport_error.ts";

/** Interleaved complex numbers from the Green's function at one energy. */
export type Observable = (green: GreenFunction, energy: Complex) => Float64Array;

/** An integral of such numbers. */
export interface SharedIntegral {
  readonly value: Float64Array;
  readonly error: number;
  readonly evaluations: number;
}

/** In units of the hopping: the most broadening to fall back on, and the step off a sharp level. */
const MOST_BROADENING = 1e-6, SIDESTEP = 3e-5;
const checkedDevices = new WeakSet<Device>();

/** Refuses a number that fails a test. */
export function demand(name: string, value: number, holds: boolean, wanted: string): void {
  if (holds && Number.isFinite(value)) return;
  throw new RangeError(`Cannot use ${value} as the ${name}: pass ${wanted}`);
}

/** One calculation on a device. Its methods are collective. */
export class Session {
  readonly device: Device;
  readonly kernels: Kernels;
  readonly communicator: Communicator;
  readonly spinDegeneracy: number;
  readonly broadening: number;
  /** The smaller of the leads' hoppings. */
  readonly hopping: number;
  readonly #options: GreenOptions;

  constructor(device: Device, options: GreenOptions, chosenBroadening?: number) {
    const { communicator = serialCommunicator(), spinDegeneracy = 2 } = options;
    const level = Math.max(...device.leads.map(({ layer }) => largestEntry(layer.hamiltonian)));
    this.hopping = Math.min(...device.leads.map(({ hopping }) => hopping));
    const broadening = chosenBroadening ?? 1e-11 * this.hopping + 1e-14 * level;
    demand("broadening", broadening, broadening > 0, "a positive energy");
    demand("spin degeneracy", spinDegeneracy, [1, 2].includes(spinDegeneracy), "1 or 2");
    this.device = device;
    this.communicator = communicator;
    this.spinDegeneracy = spinDegeneracy;
    this.broadening = broadening;
    this.#options = options;
    this.kernels = this.onEachRank(() => {
      const kernels = loadKernels(options.backend);
      if (!checkedDevices.has(device)) checkOverlap(device, kernels);
      checkedDevices.add(device);
      return kernels;
    });
  }

  /** Runs a local step, and makes the ranks agree on its failure. */
  onEachRank<T>(step: () => T): T {
    return together(this.communicator, () => {
      this.#options.signal?.throwIfAborted();
      return step();
    }, { errors: [TransportError] });
  }

  /**
   * The Green's function at least the broadening above the real axis, and higher if the leads need
   * that to tell outgoing waves from incoming ones. Local.
   */
  greenAt({ re, im }: Complex): GreenFunction {
    for (im = Math.max(im, this.broadening);; im *= 10) {
      try {
        return new GreenFunction(this.device, this.kernels, { re, im });
      } catch (error) {
        if (!(error instanceof TransportError) || im >= MOST_BROADENING * this.hopping) throw error;
      }
    }
  }

  /** An observable at an energy. Local. */
  observe(observable: Observable, energy: Complex): Float64Array {
    const green = this.greenAt(energy);
    let values = observable(green, energy);
    if (green.nearlySingular) {
      // The level belongs to the lead when it is cut off. G of the whole is smooth across it.
      const [below, above] = [-SIDESTEP, SIDESTEP].map((step) =>
        observable(this.greenAt({ re: energy.re + step * this.hopping, im: energy.im }), energy)
      );
      values = below.map((value, k) => (value + above[k]) / 2);
    }
    if (values.every(Number.isFinite)) return values;
    throw new TransportError(green.algebra.energy, "it is not finite");
  }

  /** Deals energies to the ranks in rounds, and hands `take` each rank's own values. */
  forEach(
    stage: string,
    energies: readonly Complex[],
    observable: Observable,
    take: (values: Float64Array, index: number) => void,
  ): void {
    const { rank, size } = this.communicator, total = energies.length;
    for (let first = 0; first < total; first += size) {
      const index = first + rank;
      this.onEachRank(() =>
        index < total && take(this.observe(observable, energies[index]), index)
      );
      this.#options.onProgress?.({ stage, done: Math.min(first + size, total), total });
    }
  }

  /** Each rank evaluates some nodes of a round, and keeps one slice of the values at all nodes. */
  integrate(
    stage: string,
    observable: Observable,
    contour: Contour,
    options: SimpsonOptions,
  ): SharedIntegral {
    const { communicator } = this, { rank, size } = communicator;
    const rule = new SimpsonRule<Float64Array>(contour, { ...options, communicator });
    // The energies of a small device take less time than an exchange.
    const turns = Math.min(8, Math.ceil(1e4 / this.device.hamiltonian.columnIndices.length));
    while (!rule.converged) {
      const nodes = rule.nextNodes(turns * size), own = nodes.filter((_, k) => k % size === rank);
      const values = this.onEachRank(() => own.map((z) => this.observe(observable, z)));
      const received = communicator.allToAll(
        Array.from({ length: size }, (_, r) => concatenate(values.map((v) => slice(v, r, size)))),
      );
      rule.addValues(nodes.map((_, k) => {
        const sender = k % size;
        return slice(
          received[sender],
          Math.floor(k / size),
          Math.ceil((nodes.length - sender) / size),
        );
      }));
      const done = rule.evaluations, total = rule.converged ? done : Math.ceil(1.2 * done + 50);
      this.#options.onProgress?.({ stage, done, total });
    }
    const { value, error } = rule.result();
    return {
      value: concatenate(communicator.allGather(value)),
      error,
      evaluations: rule.evaluations,
    };
  }
}

/** One of `count` nearly equal parts of some complex numbers. */
function slice(values: Float64Array, index: number, count: number): Float64Array {
  const start = (k: number): number => 2 * Math.floor(values.length / 2 * k / count);
  return values.subarray(start(index), start(index + 1));
}

function concatenate(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}
