import type { FilledChannels } from "../problem/_filling.ts";
import { purifyDensity } from "../purify/mod.ts";
import type { MethodOptions, MethodResult } from "./_method.ts";

/** Purification succeeds only where no level is partly filled, so every slope is zero. */
export function purify(problem: FilledChannels, options: MethodOptions): MethodResult {
  if (options.matrices.includes("dDensityDT")) {
    throw new RangeError(
      "Cannot purify ∂P/∂T, which lies below the tolerance in a gap: use pexsi or diagonalize",
    );
  }
  const result = purifyDensity(problem, options);
  return {
    ...result,
    entropy: 0,
    dElectronsDMu: 0,
    dElectronsDT: 0,
    zeroTemperatureChemicalPotential: result.chemicalPotential,
    channels: result.channels.map((channel, index) => ({
      ...options.communicator.rank === 0 ? channel : {},
      electrons: problem.channels[index].weight * channel.electrons,
    })),
  };
}
