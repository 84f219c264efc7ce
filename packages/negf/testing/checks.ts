import type { Communicator } from "@fermikit/blacs-grid";
import { solveTransport, type TransportOptions, type TransportResult } from "../mod.ts";
import { chain } from "./models.ts";

export const EVERYTHING: TransportOptions = {
  energies: [-1, 0.2, 1.5, 3],
  dos: true,
  density: true,
  chemicalPotential: 0.1,
  bias: 0.4,
};

export const sampleDevice = () => chain([0, 0, 0.5, -0.3, 0, 0], 0.1);

/** All numbers of a result. */
export function numbersOf({ transmission, dos, current, density }: TransportResult): number[] {
  return [
    ...transmission,
    ...dos!,
    1e3 * current!.amperes,
    density!.electrons,
    ...density!.density.values,
  ];
}

export async function solveSample(communicator?: Communicator): Promise<number[]> {
  return numbersOf(await solveTransport(sampleDevice(), { ...EVERYTHING, communicator }));
}
