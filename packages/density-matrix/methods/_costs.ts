// Rough times and memory of the three methods, for choosing among them.

import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { estimateSolveCost } from "@fermikit/pexsi/internal";
import type { Analysis } from "@fermikit/selinv";
import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Method } from "../options.ts";
import type { FilledChannels } from "../problem/_filling.ts";
import type { MethodOptions } from "./_method.ts";

/** What a method would take. */
export interface Cost {
  readonly method: Method;
  readonly seconds: number;
  /** On the fullest rank. */
  readonly bytes: number;
}

/** Useful flops a second on one core, fitted to timings. Only their ratios decide anything. */
const RATES = {
  native: { pexsi: 45e9, diagonalize: 30e9, purify: 20e9 },
  wasm: { pexsi: 20e9, diagonalize: 13e9, purify: 12e9 },
};
/** The pole fit and the spectral bounds, which do not grow with the problem. */
const PEXSI_START_SECONDS = 0.2;
/** What a supernode costs in each factorisation beyond its flops. */
const SUPERNODE_SECONDS = 1e-4;

export interface CostOptions extends MethodOptions {
  readonly backendName: keyof typeof RATES;
}

function scalarOf({ channels }: FilledChannels): Scalar {
  const isComplex = channels.some((c) =>
    c.hamiltonian.scalar === "complex" || c.overlap?.scalar === "complex"
  );
  return isComplex ? "complex" : "real";
}

/** The largest hopping, which sets the width of the bands. It is the same for H + c S. */
export function energyScale(
  { channels: [{ hamiltonian: H, overlap: S }], size }: FilledChannels,
): number {
  let largest = 0;
  // A sample of rows is enough for a scale.
  for (let i = 0; i < size; i += 1 + (size >> 8)) {
    const level = csrEntry(H, i, i).re / (S ? csrEntry(S, i, i).re : 1);
    for (const j of H.columnIndices.subarray(H.rowStarts[i], H.rowStarts[i + 1])) {
      const h = csrEntry(H, i, j), s = S ? csrEntry(S, i, j) : { re: Number(i === j), im: 0 };
      largest = Math.max(largest, Math.hypot(h.re - level * s.re, h.im - level * s.im) || 0);
    }
  }
  return largest;
}

/** Reduction, eigenvectors and back-transformation take about 7 n³ flops, and each matrix n³ / 2. */
export function diagonalizationCost(problem: FilledChannels, options: CostOptions): Cost {
  const { size: n, channels } = problem, { matrices, communicator: { size: ranks } } = options;
  const width = scalarWidth(scalarOf(problem)), groups = Math.min(ranks, channels.length);
  const flops = width ** 2 * n ** 3 * (matrices.length > 0 ? 7 + matrices.length / 2 : 4);
  const turns = Math.ceil(channels.length / groups), share = 1 / Math.floor(ranks / groups);
  // H, S and the eigensolver's work, and the vectors of every channel until μ is known.
  const squares = matrices.length > 0 ? 4 + turns : 2.5;
  return {
    method: "diagonalize",
    seconds: turns * share * flops / RATES[options.backendName].diagonalize,
    bytes: share * squares * 8 * width * n ** 2,
  };
}

/** Whether diagonalising takes less than the pole expansion needs to start. */
export function isTrivial(cost: Cost): boolean {
  return cost.seconds < PEXSI_START_SECONDS;
}

export function pexsiCost(problem: FilledChannels, analysis: Analysis, options: CostOptions): Cost {
  const { tolerance, communicator: { size: ranks } } = options, channels = problem.channels.length;
  const { flops, bytes } = estimateSolveCost(analysis, {
    scalar: scalarOf(problem),
    kT: problem.kT,
    channels,
    tolerance,
    entries: problem.channels[0].hamiltonian.columnIndices.length,
    width: 5 * energyScale(problem) || undefined,
    ranks,
  });
  const work = flops / RATES[options.backendName].pexsi +
    channels * analysis.supernodeCount * SUPERNODE_SECONDS;
  return { method: "pexsi", seconds: PEXSI_START_SECONDS + work / ranks, bytes };
}

/** Purification's cost depends on the gap, through the range of the density matrix. */
export async function purificationCost(
  problem: FilledChannels,
  gap: number,
  options: CostOptions,
): Promise<Cost> {
  const { estimatePurifyCost } = await import("../purify/estimate_cost.ts"),
    { size: ranks } = options.communicator;
  const { flops, bytes } = estimatePurifyCost(problem, { gap, tolerance: options.tolerance });
  return {
    method: "purify",
    // Its many small exchanges keep it from gaining fully from more ranks.
    seconds: flops / RATES[options.backendName].purify / Math.sqrt(ranks),
    bytes: bytes / ranks,
  };
}
