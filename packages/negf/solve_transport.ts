import { WorkerPool } from "@fermikit/blacs-grid";
import { IntegrationError } from "@fermikit/simpson-integration";
import { checkTasks, type programs, runTasks } from "./_tasks.ts";
import type { Device } from "./device/device.ts";
import type { Current } from "./observables/current.ts";
import type { OpenDensity } from "./observables/density.ts";
import type { FillingOptions } from "./options.ts";
import { TransportError } from "./transport_error.ts";

/** What {@linkcode solveTransport} is to find. A `bias` asks for the current. */
export interface TransportOptions extends Partial<FillingOptions> {
  /** Where to find the transmission. */
  readonly energies?: ArrayLike<number>;
  /** Whether to find the density of states there too. */
  readonly dos?: boolean;
  /** The half width of the Lorentzian that smooths the density of states, and nothing else. */
  readonly broadening?: number;
  /** Whether to find the density matrix. */
  readonly density?: boolean;
  /** Workers that share the energies (default 1); `"auto"` takes the cores if the work is worth it. */
  readonly workers?: number | "auto";
}

/** What {@linkcode solveTransport} has found. */
export interface TransportResult {
  /** The device's orbitals. */
  readonly size: number;
  /** Orbitals in one layer of a lead. */
  readonly layerSize: number;
  /** The kernels that were used. */
  readonly backend: string;
  /** The workers or ranks that shared the work. */
  readonly workers: number;
  /** What the user should know. */
  readonly notes: string[];
  /** The energies that were asked for. */
  readonly energies: number[];
  /** The transmission of one spin at each. */
  readonly transmission: number[];
  /** The device's states per unit of energy at each, spin included. */
  readonly dos?: number[];
  /** The current under the bias. */
  readonly current?: Current;
  /** The density matrix. */
  readonly density?: OpenDensity;
}

/** Less work than this, in flops, takes no longer than starting workers. */
const WORTH_WORKERS = 1e10;

/**
 * Finds the transmission, density of states, current and density matrix of a device, on workers or
 * on the ranks of a communicator.
 *
 * @param device The device.
 * @param options What to find, and on how many workers.
 * @returns What was asked for.
 */
export async function solveTransport(
  device: Device,
  options: TransportOptions,
): Promise<TransportResult> {
  const { communicator, onProgress, signal, workers = 1, ...rest } = options;
  checkTasks(rest);
  const count = workers !== "auto" ? workers : communicator ? 1 : usefulWorkers(device, rest);
  if (count === 1) return runTasks(device, options);
  if (communicator) {
    throw new RangeError(`Cannot use ${count} workers and a communicator: pass only one of them`);
  }
  signal?.throwIfAborted();
  const spawn = (): Worker =>
    new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const pool = await WorkerPool.start<typeof programs>(spawn, count, {
    errors: [TransportError, IntegrationError],
  });
  try {
    const [result] = await pool.run("transport", { device, options: rest }, { onProgress, signal });
    return result!;
  } finally {
    pool.close();
  }
}

function usefulWorkers(
  { blocks: { starts }, layerSize }: Device,
  options: TransportOptions,
): number {
  if (typeof Worker === "undefined" || typeof SharedArrayBuffer === "undefined") return 1;
  const integrals = Number(Boolean(options.density)) + Number(Boolean(options.bias));
  const energies = (options.energies?.length ?? 0) + 200 * integrals;
  // A block costs about five complex products and a lead fifty; the calls add a fixed part.
  const cost = (order: number): number => 8 * order ** 3 + 1e5;
  let flops = 100 * cost(layerSize);
  for (let block = 1; block < starts.length; block++) {
    flops += 5 * cost(starts[block] - starts[block - 1]);
  }
  const cores = globalThis.navigator?.hardwareConcurrency ?? 1;
  return Math.max(1, Math.min(cores, energies, 256, Math.floor(energies * flops / WORTH_WORKERS)));
}
