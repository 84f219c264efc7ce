// Projects a saved density of a water chain into the larger basis, in a process of its own.

import { projectDensityFile } from "@fermikit/density-projection";
import {
  ERGO_BASIS,
  file,
  waterChain,
} from "../../packages/density-projection/testing/fixtures.ts";
import { peakMegabytes } from "../_measure.ts";

export interface Measured {
  readonly seconds: number;
  readonly megabytes: number;
  readonly electrons: number;
}

const [path, molecules, tolerance] = Deno.args;
const saved = await Deno.readFile(path), start = performance.now();
const { electrons } = await projectDensityFile(saved, {
  geometry: file(waterChain(Number(molecules))),
  basis: file(ERGO_BASIS),
  method: "purify",
  tolerance: Number(tolerance),
});
const measured: Measured = {
  seconds: (performance.now() - start) / 1000,
  megabytes: peakMegabytes(),
  electrons,
};
console.log(JSON.stringify(measured));
