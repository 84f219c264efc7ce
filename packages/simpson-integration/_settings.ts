import type { Contour } from "./contour.ts";
import { STEPS } from "./_interval.ts";
import type { SimpsonOptions } from "./types.ts";

/** The options with their defaults, and the ends of the first intervals. */
export interface Settings
  extends Required<Pick<SimpsonOptions, "tolerance" | "norm" | "maxEvaluations" | "memory">> {
  readonly mesh: readonly number[];
}

/** Checks the options and fills in the defaults. */
export function settingsOf(contour: Contour, options: SimpsonOptions): Settings {
  const { tolerance = 1e-8, norm = "max", maxEvaluations = 20_000, memory = 2 ** 29 } = options;
  const { intervals = 2, restart } = options, segments = contour.length;
  const demand = (holds: boolean, fault: string): void => {
    if (!holds) throw new RangeError(`Cannot integrate: ${fault}`);
  };
  demand(segments > 0, "the contour is empty, give it a segment");
  demand(
    tolerance > 0 && tolerance < Infinity,
    `"tolerance" is ${tolerance}, pass a positive number`,
  );
  demand(memory > 0, `"memory" is ${memory}, pass a positive number`);
  demand(norm === "max" || norm === "sum", `"norm" is ${norm}, pass "max" or "sum"`);
  for (const [name, count] of Object.entries({ intervals, maxEvaluations })) {
    demand(Number.isInteger(count) && count > 0, `"${name}" is ${count}, pass a positive integer`);
  }
  const count = restart ? restart.mesh.length - 1 : intervals * segments;
  demand(
    (STEPS + 1) * count < maxEvaluations,
    `the first intervals have ${(STEPS + 1) * count + 1} nodes, raise "maxEvaluations"`,
  );
  const mesh = Array.from({ length: count + 1 }, (_, k) => restart?.mesh[k] ?? k / intervals);
  demand(
    mesh[0] === 0 && mesh[count] === segments &&
      mesh.every((end, k) => k === 0 || (end > mesh[k - 1] && end <= Math.floor(mesh[k - 1]) + 1)),
    `the mesh to restart from does not fit, take it from a contour with ${segments} segments`,
  );
  return { tolerance, norm, maxEvaluations, memory, mesh };
}
