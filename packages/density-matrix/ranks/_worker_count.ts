import { loadKernels } from "@fermikit/kernels";
import type { Method, SolverOptions } from "../options.ts";
import type { Channels } from "../problem/_channels.ts";

/** What a solver is first asked to do. */
export interface Job extends Channels {
  readonly method: Method | "auto";
}

const MOST_WORKERS = 256;
/** Up to this order, LAPACK on one thread finishes before a few workers that start cold. */
const LARGEST_FOR_LAPACK = 2500;
/** A matrix this full has a factor that is all but dense. */
const DENSE_FILLING = 0.15;

/** The workers to start; 0 for none. */
export function workerCount(options: SolverOptions, job: Job): number {
  const { workers = 0, communicator, ranksPerPole } = options;
  if (communicator && workers !== 0 && workers !== "auto") {
    throw new RangeError("Cannot use both workers and a communicator: give one of them");
  }
  if (workers !== "auto") return workers;
  if (communicator || typeof Worker === "undefined" || typeof SharedArrayBuffer === "undefined") {
    return 0;
  }
  const cores = Math.min(navigator.hardwareConcurrency, MOST_WORKERS);
  if (typeof ranksPerPole === "number" && ranksPerPole > 1) {
    return ranksPerPole * Math.max(1, Math.floor(cores / ranksPerPole));
  }
  return cores > 1 && isWorthWorkers(job, options) ? cores : 0;
}

function isWorthWorkers({ channels, size, method }: Job, { backend }: SolverOptions): boolean {
  // Workers take a few tenths of a second to start and warm up, as does solving this much.
  if (channels.length * size ** 2 * (size + 2000) <= 4e9) return false;
  const isFull = channels[0].hamiltonian.columnIndices?.length > DENSE_FILLING * size ** 2;
  const diagonalizes = method === "diagonalize" || (method === "auto" && isFull);
  return !(diagonalizes && channels.length === 1 && size <= LARGEST_FOR_LAPACK &&
    loadKernels(backend).lapack);
}
