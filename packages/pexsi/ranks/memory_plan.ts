import type { Scalar } from "@fermikit/kernels";
import { type Analysis, estimateCost } from "@fermikit/selinv";

/** The memory per rank that guides the choices when the caller states none. */
export const DEFAULT_MEMORY = 4 * 2 ** 30;

/** Groups beyond this many per channel would find no pole to invert. */
const USEFUL_GROUPS = 24;

/** What decides the memory of a solve. */
export interface Workload {
  readonly analysis: Analysis;
  /** Complex if any matrix is. */
  readonly scalar: Scalar;
  readonly channels: number;
  /** The entries of the pattern, both triangles. */
  readonly entries: number;
}

/** How the ranks are grouped, and the bytes each has left for keeping inverses. */
export interface MemoryPlan {
  readonly ranksPerPole: number;
  /** Needed per rank when no inverse is kept. */
  readonly bytes: number;
}

function planFor(workload: Workload, ranksPerPole: number): MemoryPlan {
  const { analysis, scalar, channels, entries } = workload;
  // Packed H, S and three results per channel, one inverse, and the index maps.
  const perEntry = (scalar === "complex" ? 16 : 4) * (5 * channels + 2) + 8;
  const factor = estimateCost(analysis, { scalar, ranks: ranksPerPole }).bytes;
  return { ranksPerPole, bytes: factor + entries * perEntry / ranksPerPole };
}

/** The fewest ranks per pole that fit and keep all groups busy, or else all ranks. */
export function planMemory(
  workload: Workload,
  options: { ranks: number; ranksPerPole?: number | "auto"; memoryLimit?: number },
): MemoryPlan {
  const { ranks, ranksPerPole = "auto", memoryLimit = DEFAULT_MEMORY } = options;
  if (ranksPerPole !== "auto") return planFor(workload, ranksPerPole);
  const least = Math.ceil(ranks / (USEFUL_GROUPS * workload.channels));
  for (let size = least; size < ranks; size++) {
    if (ranks % size !== 0) continue;
    const plan = planFor(workload, size);
    if (plan.bytes <= memoryLimit) return plan;
  }
  return planFor(workload, ranks);
}

/** Refuses a plan that exceeds a stated limit. */
export function checkMemory({ bytes, ranksPerPole }: MemoryPlan, memoryLimit = Infinity): void {
  if (bytes <= memoryLimit) return;
  const megabytes = (value: number) => `${Number((value / 1e6).toPrecision(3))} MB`;
  throw new RangeError(
    `Cannot fit a pole in memory: with ${ranksPerPole} rank(s) per pole each needs about ` +
      `${megabytes(bytes)} but has ${
        megabytes(memoryLimit)
      }, use more ranks per pole or more memory`,
  );
}
