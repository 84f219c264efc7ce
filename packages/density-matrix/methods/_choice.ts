import type { PexsiSolver } from "@fermikit/pexsi";
import type { Analysis } from "@fermikit/selinv";
import type { Method } from "../options.ts";
import type { FilledChannels } from "../problem/_filling.ts";
import {
  type Cost,
  type CostOptions,
  diagonalizationCost,
  energyScale,
  isTrivial,
  pexsiCost,
  purificationCost,
} from "./_costs.ts";

/** The methods to try in turn, and why the first comes first. */
export interface Choice {
  readonly methods: readonly Method[];
  readonly reason: string;
}

export interface ChoiceOptions extends CostOptions {
  readonly method: Method | "auto";
  /** Bytes on one rank. */
  readonly memoryLimit: number;
  /** Analyses the pattern, on first use. */
  readonly analyzed: () => { readonly analysis: Analysis; readonly solver: PexsiSolver };
}

/** Ranks the methods by estimated time, and refuses a problem that none can fit in memory. */
export async function chooseMethods(
  problem: FilledChannels,
  options: ChoiceOptions,
): Promise<Choice> {
  const { method, memoryLimit } = options, dense = diagonalizationCost(problem, options);
  if (method === "diagonalize") affordable([dense], memoryLimit);
  if (method === "pexsi") {
    affordable([pexsiCost(problem, options.analyzed().analysis, options)], memoryLimit);
  }
  if (method === "purify") {
    // The gap is not known yet, so this refuses only what the widest one would not make fit.
    const least = await purificationCost(problem, 10 * energyScale(problem), options);
    if (least.bytes < Infinity) affordable([least], memoryLimit);
  }
  if (method !== "auto") return { methods: [method], reason: "asked for" };
  if (isTrivial(dense) && dense.bytes <= memoryLimit) {
    return { methods: ["diagonalize"], reason: "the problem is small" };
  }

  const costs = [dense, pexsiCost(problem, options.analyzed().analysis, options)];
  const best = Math.min(
    ...costs.map((cost) => cost.bytes <= memoryLimit ? cost.seconds : Infinity),
  );
  const { cost, remark } = await considerPurification(problem, best, options);
  const ranked = affordable(cost ? [...costs, cost] : costs, memoryLimit);
  const estimates = costs.concat(cost ?? []).sort((a, b) => a.seconds - b.seconds).map((each) =>
    `${each.method} ${
      ranked.includes(each)
        ? `${Number(each.seconds.toPrecision(2))} s`
        : `needs ${gigabytes(each.bytes)}`
    }`
  );
  return {
    methods: ranked.map((each) => each.method),
    reason: `estimated ${[...estimates, ...remark ? [remark] : []].join(", ")}`,
  };
}

/** The gap is measured, by inertia counts, only if a wide one would make purification win. */
async function considerPurification(
  problem: FilledChannels,
  secondsToBeat: number,
  options: ChoiceOptions,
): Promise<{ cost?: Cost; remark?: string }> {
  if (options.matrices.includes("dDensityDT")) return { remark: "purify gives no ∂P/∂T" };
  // Half the largest hopping is a wide gap. The temperature may call for more, within reason.
  const hopping = energyScale(problem),
    thermalGap = 2.2 * problem.kT * Math.log(1 / options.tolerance);
  const wideGap = Math.min(Math.max(hopping / 2, thermalGap), 2 * hopping);
  const hoped = await purificationCost(problem, wideGap, options);
  if (hoped.seconds === Infinity) return { remark: "too hot to purify" };
  if (hoped.seconds >= secondsToBeat || secondsToBeat === Infinity) return { cost: hoped };
  const { solver, analysis } = options.analyzed(), { electrons } = problem;
  if (
    electrons === undefined || pexsiCost(problem, analysis, options).bytes > options.memoryLimit
  ) {
    return { cost: hoped };
  }
  const { onProgress, signal } = options;
  const { gap } = solver.bandEdges({ ...problem, electrons }, {
    tolerance: wideGap / 20,
    onProgress,
    signal,
  });
  const cost = gap > wideGap / 10 ? await purificationCost(problem, gap, options) : undefined;
  return cost && cost.seconds < Infinity ? { cost } : { remark: "no gap wide enough to purify" };
}

/** Those that fit, the quickest first. */
function affordable(costs: readonly Cost[], memoryLimit: number): Cost[] {
  const fitting = costs.filter(({ bytes }) => bytes <= memoryLimit);
  if (fitting.length > 0) return fitting.sort((a, b) => a.seconds - b.seconds);
  const needs = costs.map(({ method, bytes }) => `${method} needs about ${gigabytes(bytes)}`);
  throw new RangeError(
    `Cannot fit the problem in ${gigabytes(memoryLimit)} a rank: ${needs.join(", ")}; ` +
      `use ${costs.length === 1 ? "another method, " : ""}more memory, or more machines under MPI`,
  );
}

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(2))} GB`;
}
