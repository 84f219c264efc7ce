import { checkFilling, COUNT_ROUNDING } from "@fermikit/pexsi/internal";
import type { Channels, ExpandedModel } from "./_channels.ts";
import type { Filling } from "./problem.ts";

/** Channels that share one μ, with either their electrons or that μ. */
export interface FilledChannels extends Channels {
  readonly kT: number;
  readonly electrons?: number;
  readonly chemicalPotential?: number;
}

/** One set of channels, or one for each spin at a fixed moment. */
export function fillChannels(model: ExpandedModel, filling: Filling): FilledChannels[] {
  const { size, channels, spinDegeneracy } = model, { chemicalPotential, moment } = filling;
  const kT = filling.kT ?? model.kT;
  const electrons = filling.electrons ??
    (chemicalPotential === undefined ? model.electrons : undefined);
  if (kT === undefined) {
    throw new RangeError(
      'Cannot fill the levels without a temperature: give "kT", in the unit of H',
    );
  }
  const capacity = spinDegeneracy * size * (channels[0].spin ? 2 : 1);
  checkFilling({ electrons, chemicalPotential, kT }, capacity);
  if (moment === undefined) {
    return [{ size, channels, spinDegeneracy, kT, electrons, chemicalPotential }];
  }

  if (electrons === undefined) {
    throw new RangeError(
      "Cannot fix both the moment and the chemical potential: give the electrons instead",
    );
  }
  const largest = Math.min(electrons, capacity - electrons);
  if (!(Math.abs(moment) <= largest)) {
    throw new RangeError(
      `Cannot give ${electrons} electrons in ${size} orbitals the moment ${moment}: choose one within ±${largest}`,
    );
  }
  return (["up", "down"] as const).map((spin) => ({
    size,
    spinDegeneracy,
    kT,
    channels: channels.filter((channel) => channel.spin === spin),
    electrons: (electrons + (spin === "up" ? moment : -moment)) / 2,
  }));
}

/** A warning where the electrons do not determine μ. */
export function fillingNotes(
  { channels, size, spinDegeneracy, electrons }: FilledChannels,
): string[] {
  const capacity = spinDegeneracy * size * channels.reduce((sum, { weight }) => sum + weight, 0);
  const isEmpty = electrons === 0;
  if (electrons === undefined || !isEmpty && electrons < capacity * (1 - COUNT_ROUNDING)) return [];
  const spin = channels.every(({ spin }) => spin && spin === channels[0].spin)
    ? ` of spin ${channels[0].spin}`
    : "";
  const [state, side] = isEmpty ? ["empty", "below"] : ["full", "above"];
  return [`All levels${spin} are ${state}: any chemical potential far ${side} them would do`];
}
