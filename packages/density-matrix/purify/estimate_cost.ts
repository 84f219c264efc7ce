import { scalarWidth } from "@fermikit/kernels";
import { DEFAULT_TOLERANCE } from "@fermikit/pexsi/internal";
import { csrEntry, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { BLOCK_SIZE } from "./frame/tiling.ts";
import { leastThermalGap, type PurifyProblem } from "./problem.ts";
import { plannedSteps } from "./projector/expand.ts";

/** What {@linkcode estimatePurifyCost} needs to know. */
export interface PurifyCostOptions {
  /** The width of the gap, in the Hamiltonian's unit. */
  readonly gap: number;
  /** Default 1e-8. */
  readonly tolerance?: number;
}

/** The work of all ranks together. Both are infinite if purification would refuse. */
export interface PurifyCost {
  /** Real floating-point operations, nearly all in matrix products. */
  readonly flops: number;
  /** The most memory in use at once. */
  readonly bytes: number;
}

/** Squarings that cost as much as the search for the gap, and as the changes of basis. */
const SEARCH_PRODUCTS = 6, OVERLAP_PRODUCTS = 10;
/** Full copies of the iterate that are alive at once. */
const COPIES = 8;

/** A model of what {@linkcode purifyDensity} costs, from the pattern around one orbital. */
export function estimatePurifyCost(problem: PurifyProblem, options: PurifyCostOptions): PurifyCost {
  const { gap, tolerance = DEFAULT_TOLERANCE } = options;
  if (!(gap > leastThermalGap(problem.kT ?? 0, tolerance))) {
    return { flops: Infinity, bytes: Infinity };
  }
  const { hamiltonian: H, overlap } = problem.channels[0], n = H.rows;
  const { coupling, width } = energyScales(H);
  const relativeGap = Math.min(gap / width, 0.5);
  const steps = plannedSteps([(1 - relativeGap) / 2, (1 - relativeGap) / 2], tolerance);

  // The density falls by about exp(−decay) across the strongest bond, as in a dimerized chain.
  const decay = Math.log1p(gap / (2.5 * coupling));
  const reach = Math.log(1 / (tolerance * relativeGap)) / decay;
  const row = Math.min(n, orbitalsWithin(H, coupling, reach) + 2 * BLOCK_SIZE);
  const numbers = scalarWidth(H.scalar), channels = problem.channels.length;
  // One triangle of a square; screening skips about half of it, unless the matrix is full.
  const square = n * row ** 2 * (1 + row / n) / 2;
  return {
    flops: channels * numbers ** 2 * square *
      (steps + SEARCH_PRODUCTS + (overlap ? OVERLAP_PRODUCTS : 2)),
    bytes: channels * 8 * numbers * (COPIES * n * row + 8 * H.columnIndices.length),
  };
}

function magnitude({ scalar, values }: CsrMatrix, k: number): number {
  return scalar === "real" ? Math.abs(values[k]) : Math.hypot(values[2 * k], values[2 * k + 1]);
}

/** The strongest coupling, and a guess at the width of the spectrum, from a sample of the rows. */
function energyScales(H: CsrMatrix): { coupling: number; width: number } {
  let coupling = Number.MIN_VALUE, lowest = Infinity, highest = -Infinity;
  for (let i = 0; i < H.rows; i += H.rows > 2000 ? 1 + i % 7 : 1) {
    const { re } = csrEntry(H, i, i);
    [lowest, highest] = [Math.min(lowest, re), Math.max(highest, re)];
    for (let k = H.rowStarts[i]; k < H.rowStarts[i + 1]; k++) {
      if (H.columnIndices[k] !== i) coupling = Math.max(coupling, magnitude(H, k));
    }
  }
  return { coupling, width: highest - lowest + 4 * coupling };
}

/** Counts the orbitals within `reach` of the middle one, where weak couplings count as long bonds. */
function orbitalsWithin(H: CsrMatrix, coupling: number, reach: number): number {
  const limit = Math.min(Math.ceil(reach), 1e5), start = H.rows >> 1;
  const distances = new Map([[start, 0]]), shells: number[][] = [[start]];
  for (let distance = 0; distance < shells.length; distance++) {
    for (const i of shells[distance] ?? []) {
      if (distances.get(i) !== distance) continue;
      for (let k = H.rowStarts[i]; k < H.rowStarts[i + 1]; k++) {
        const j = H.columnIndices[k], known = distances.get(j) ?? Infinity;
        if (known <= distance + 1) continue;
        const next = distance + Math.max(1, Math.round(1 + Math.log(coupling / magnitude(H, k))));
        if (next > limit || next >= known) continue;
        distances.set(j, next);
        (shells[next] ??= []).push(j);
      }
    }
  }
  return distances.size;
}
