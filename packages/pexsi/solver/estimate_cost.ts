import type { Scalar } from "@fermikit/kernels";
import { type Analysis, estimateCost } from "@fermikit/selinv";
import { convergenceRate } from "../poles/_first_guess.ts";
import { planMemory } from "../ranks/memory_plan.ts";
import { COLD_COUNTS } from "./locate.ts";

/** What is known of a solve before it starts. */
export interface SolveShape {
  /** Complex if any matrix is. */
  readonly scalar: Scalar;
  /** Spins times k-points. */
  readonly channels: number;
  /** The temperature, in hartree unless `width` is given in its unit. */
  readonly kT: number;
  /** The error allowed in an occupation. */
  readonly tolerance: number;
  /** The ranks in all. */
  readonly ranks: number;
  /** With `"auto"`, the default, all ranks, which needs the least memory. */
  readonly ranksPerPole?: number | "auto";
  /** The entries of the pattern, both triangles. Default: half as many as the factor has. */
  readonly entries?: number;
  /** The width of the spectrum. Default 1.5. */
  readonly width?: number;
}

/** The flops of a solve on all ranks, taking it for a metal, and the least bytes per rank. */
export function estimateSolveCost(
  analysis: Analysis,
  shape: SolveShape,
): { flops: number; bytes: number; poles: number } {
  const { scalar, channels, kT, tolerance, ranks, width = 1.5 } = shape;
  const { entries = analysis.factorNonzeros / 2, ranksPerPole = "auto" } = shape;
  const rate = convergenceRate({
    center: 0,
    kT,
    spread: kT > 0 ? 0.3 : 0,
    clearance: kT > 0 ? 0 : width / 50,
    reach: width / 2 + 10 * kT,
    bend: 0,
  });
  const poles = Math.ceil(1 - Math.log(tolerance) / rate);
  const { poleFlops, inertiaFlops } = estimateCost(analysis, { scalar });
  const workload = { analysis, scalar, channels, entries };
  return {
    flops: channels * (poles * poleFlops + COLD_COUNTS * inertiaFlops),
    bytes: planMemory(workload, { ranks, ranksPerPole, memoryLimit: 0 }).bytes,
    poles,
  };
}
