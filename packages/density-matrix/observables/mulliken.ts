import { expandModel } from "../problem/_channels.ts";
import type { Model } from "../problem/problem.ts";
import type { Solution } from "../solution.ts";
import { rowTraces } from "./_row_traces.ts";

/** Options of {@linkcode mullikenPopulations}. */
export interface MullikenOptions {
  /** Sums over atoms: atom a has the orbitals from `atomOffsets[a]` up to `atomOffsets[a + 1]`. */
  readonly atomOffsets?: ArrayLike<number>;
  /** Counts one spin of a spin-polarised solution. Default: both. */
  readonly spin?: "up" | "down";
}

/** The electrons Re (P S)ᵢᵢ of each orbital, or of each atom. */
export function mullikenPopulations(
  solution: Solution,
  model: Model,
  options: MullikenOptions = {},
): Float64Array {
  const { atomOffsets, spin } = options, populations = new Float64Array(solution.size);
  if (spin && !solution.spin) {
    throw new RangeError(
      `Cannot count spin ${spin} of a solution without collinear spin: leave out "spin"`,
    );
  }
  const overlaps = new Map(
    expandModel(model).channels.map(({ kPoint, overlap }) => [kPoint, overlap]),
  );
  for (const channel of solution.channels) {
    if (spin && channel.spin !== spin) continue;
    rowTraces(channel, "density", overlaps.get(channel.kPoint))
      .forEach((electrons, i) => populations[i] += channel.weight * electrons);
  }
  if (!atomOffsets) return populations;

  const offsets = Array.from(atomOffsets);
  if (
    offsets[0] !== 0 || offsets.at(-1) !== solution.size ||
    offsets.some((at, a) => at < offsets[a - 1])
  ) {
    throw new RangeError(
      `Cannot sum over these atoms: their offsets must rise from 0 to ${solution.size}`,
    );
  }
  return Float64Array.from(
    offsets.slice(1),
    (end, a) => populations.subarray(offsets[a], end).reduce((x, y) => x + y, 0),
  );
}
