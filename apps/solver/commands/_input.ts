// The options that say what to read, and the reading.

import {
  convertEnergy,
  type EnergyUnit,
  type FileFacts,
  OUTPUT_FORMATS,
  type OutputFormat,
  outputFormatOf,
  type ReadOptions,
  type System,
  type Triple,
} from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import type { Flags } from "../arguments/flags.ts";
import { checkSampling } from "./_sampling.ts";
import type { Context } from "./command.ts";

const DEFAULT_KELVIN = 300;
const UNIT_NAMES = {
  hartree: "hartree",
  ha: "hartree",
  rydberg: "rydberg",
  ry: "rydberg",
  ev: "ev",
} as const;

/** The system that a command's operands name. */
export interface Input {
  readonly system: System;
  readonly supercell?: Triple;
  readonly kmesh?: Triple;
  readonly unit: EnergyUnit;
  /** Every file read. */
  readonly paths: readonly string[];
}

export async function readInput(context: Context): Promise<Input> {
  const { flags, operands: [hamiltonian, overlap] } = context;
  flags.exclude("supercell", "kmesh");
  flags.exclude("spinor", "spin-down");
  const sampling = { supercell: flags.repeats("supercell"), kmesh: flags.repeats("kmesh") };
  const { paths, ...read } = await readSystemFiles({
    hamiltonian,
    overlap,
    spinDown: flags.text("spin-down"),
  }, readOptions(context));
  if (flags.has("spinor") && read.spin === "collinear") {
    throw new RangeError(
      `Cannot take ${hamiltonian} for spinors: it holds two spins, leave out --spinor`,
    );
  }
  const system: System = flags.has("spinor") ? { ...read, spin: "spinor" } : read;
  checkSampling(system, flags);
  return { system, ...sampling, unit: unitOf(system, context), paths };
}

export function readOptions({ flags, onProgress }: Context): ReadOptions {
  return {
    triangle: flags.choice("triangle", ["mirror", "keep"]),
    scalar: flags.choice("scalar", ["real", "complex"]),
    decimalComma: flags.has("decimal-comma"),
    weights: flags.text("weights") === "equal" ? "equal" : flags.numbers("weights"),
    onProgress,
  };
}

/** The format's own unit, else `--unit`, else hartree. */
export function unitOf(facts: Pick<FileFacts, "unit">, { flags, operands }: Context): EnergyUnit {
  const name = flags.choice("unit", Object.keys(UNIT_NAMES) as (keyof typeof UNIT_NAMES)[]);
  const typed = name && UNIT_NAMES[name];
  if (typed && facts.unit && typed !== facts.unit) {
    throw flags.refuse(
      "unit",
      `the format of ${operands[0]} is always in ${facts.unit}, leave the option out`,
    );
  }
  return facts.unit ?? typed ?? "hartree";
}

/** kT in the input's unit: as typed, else the file's, else 300 K. */
export function temperatureOf({ system, unit }: Input, flags: Flags): number {
  return flags.temperature()?.(unit) ?? system.kT ??
    convertEnergy(DEFAULT_KELVIN, { from: "kelvin", to: unit });
}

/** `--format`, else that of the path's suffix before any `.gz`, else Matrix Market. */
export function outputFormat(flags: Flags, path = ""): OutputFormat {
  return flags.choice("format", Object.keys(OUTPUT_FORMATS) as OutputFormat[]) ??
    formatOfSuffix(path) ?? "mtx";
}

export function formatOfSuffix(path: string): OutputFormat | undefined {
  return outputFormatOf(path.replace(/\.gz$/i, ""));
}
