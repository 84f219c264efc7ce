import { ProcessGrid, together } from "@fermikit/blacs-grid";
import { loadKernels } from "@fermikit/kernels";
import { judgeLevelRounding, judgeOverlapCondition, sumOverLevels } from "@fermikit/pexsi/internal";
import { patternOf } from "../../problem/_channels.ts";
import type { FilledChannels } from "../../problem/_filling.ts";
import type { DensityMatrices } from "../../solution.ts";
import type { MethodOptions, MethodResult } from "../_method.ts";
import { type Eigenstates, eigenstates } from "./_eigenstates.ts";
import { occupy } from "./_occupations.ts";
import { spectralSums } from "./_spectral_sum.ts";

/** Channels are dealt to groups of ranks, and each group diagonalises on a grid of its own. */
export function diagonalize(problem: FilledChannels, options: MethodOptions): MethodResult {
  const { channels, spinDegeneracy: g, size, electrons } = problem,
    { communicator, tolerance } = options;
  const groups = Math.min(communicator.size, channels.length), group = communicator.rank % groups;
  const grid = new ProcessGrid(communicator.split(group));

  const states = new Map<number, Eigenstates>();
  together(communicator, () => {
    // One channel reports the eigensolver's steps; many report themselves.
    const inner = channels.length > 1 ? { ...options, onProgress: undefined } : options;
    for (let index = group; index < channels.length; index += groups) {
      options.signal?.throwIfAborted();
      options.onProgress?.({ stage: "diagonalizing", done: index, total: channels.length });
      states.set(index, eigenstates(channels[index], grid, inner));
    }
  });
  const worstHere = [...states.values()].reduce(
    (worst, state) => Math.max(worst, state.condition),
    1,
  );
  const condition = communicator.allReduceNumber(worstHere, "max");
  const notes = judgeOverlapCondition(condition, tolerance);

  const energies = new Float64Array(channels.length * size);
  if (communicator.rank < groups) {
    states.forEach((state, index) => energies.set(state.energies, index * size));
  }
  communicator.allReduce(energies, "sum");
  const levels = channels.map(({ weight }, index) => ({
    energies: energies.subarray(index * size, (index + 1) * size),
    weight: g * weight,
  }));
  const { sums, functions } = occupy(levels, problem);
  notes.push(
    ...judgeLevelRounding(levels, {
      occupation: functions.density,
      kT: problem.kT,
      condition,
      tolerance,
    }),
  );
  if (electrons !== undefined && !(Math.abs(sums.electrons - electrons) <= tolerance * size)) {
    throw new RangeError(
      `Cannot place ${electrons} electrons within the tolerance: kT = ${problem.kT} is too close ` +
        "to the rounding of the levels, raise it or give 0",
    );
  }

  const own = [...states].map(([index, { energies, vectors }], done): DensityMatrices => {
    if (!vectors) return {};
    options.onProgress?.({ stage: "density matrices", done, total: states.size });
    const sum = spectralSums(vectors, patternOf([channels[index]]));
    return Object.fromEntries(
      options.matrices.map((name) => [name, sum(energies.map((e) => g * functions[name](e)))]),
    );
  });
  const byGroup = communicator.gatherValue(own, 0);
  return {
    ...sums,
    channels: levels.map((level, index) => ({
      ...byGroup[index % groups]?.[Math.floor(index / groups)],
      electrons: sumOverLevels([level], functions.density),
    })),
    backend: loadKernels(options.backend).name,
    notes,
  };
}
