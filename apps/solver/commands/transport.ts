import { type EnergyUnit, writeMatrix } from "@fermikit/matrix-io";
import { solveTransport } from "@fermikit/negf";
import type { Flags } from "../arguments/flags.ts";
import { prepareOutputs } from "../output/outputs.ts";
import { columnTable, csv, figure, UNIT_SYMBOLS } from "../output/text.ts";
import { deviceOf } from "./_device.ts";
import { outputFormat, readInput, temperatureOf } from "./_input.ts";
import { machineOptions } from "./_machine.ts";
import { type Context, MOST_POINTS, type Report } from "./command.ts";

const DEFAULT_POINTS = 200;

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context,
    densityPath = flags.text("density"),
    format = outputFormat(flags, densityPath);
  flags.exclude("energies", "range");
  flags.exclude("energies", "points");
  const needsFilling = flags.has("bias") || flags.has("density");
  if (!needsFilling || flags.has("out") || flags.has("plot")) flags.require("energies", "range");
  const { workers, communicator, backend } = machineOptions(context);
  const input = await readInput(context), { system, unit } = input, symbol = UNIT_SYMBOLS[unit];
  const write = prepareOutputs<void>(context, input.paths, [
    [flags.text("out"), () => csv({ energy: energies, transmission, ...dos && { dos } })],
    [
      flags.text("plot"),
      async () => (await import("../plots/mod.ts")).plotTransmission(result, { unit }),
    ],
    [densityPath, () => writeMatrix(density!.density, { format, electrons: density!.electrons })],
  ]);

  const notes = [...system.notes], device = deviceOf(input, flags, notes);
  const chemicalPotential = flags.energy("chemical-potential")?.(unit) ?? system.fermiLevel ?? 0;
  if (needsFilling && !flags.has("chemical-potential")) {
    notes.push(
      `The leads' Fermi level is taken as ${
        figure(chemicalPotential)
      } ${symbol}: set it with --chemical-potential`,
    );
  }
  const result = await solveTransport(device, {
    energies: energiesOf(flags, unit),
    dos: flags.has("dos"),
    density: densityPath !== undefined,
    chemicalPotential,
    bias: flags.energy("bias")?.(unit),
    kT: temperatureOf(input, flags),
    tolerance: flags.number("tolerance"),
    broadening: flags.energy("broadening")?.(unit),
    spinDegeneracy: system.spin === "paired" ? 2 : 1,
    unit,
    // What the density solver calls no workers, this thread alone, is one here.
    workers: workers || 1,
    communicator,
    backend,
    onProgress,
  });
  const { density, current, notes: ownNotes, ...facts } = result,
    { energies, transmission, dos } = facts;
  await write();

  const files = (["out", "plot", "density"] as const).flatMap((name) => flags.text(name) ?? []);
  const lines = [
    energies.length > 0 && !flags.has("out") &&
    columnTable({
      [`Energy (${symbol})`]: energies,
      Transmission: transmission,
      ...dos && { [`States per ${symbol}`]: dos },
    }),
    current && `Current: ${figure(current.amperes, 8)} A`,
    density && `Electrons in the device: ${figure(density.electrons, 10)}`,
    files.length > 0 && `Written to ${files.join(", ")}`,
  ];
  return {
    data: { unit, ...facts, current: current?.amperes, electrons: density?.electrons },
    text: lines.filter(Boolean).join("\n"),
    notes: [...new Set([...notes, ...ownNotes])],
  };
}

function energiesOf(flags: Flags, unit: EnergyUnit): number[] {
  const range = flags.range("range")?.(unit),
    length = flags.count("points", MOST_POINTS) ?? DEFAULT_POINTS;
  if (!range) return flags.energies("energies")?.map((energy) => energy(unit)) ?? [];
  const [from, to] = range;
  return Array.from({ length }, (_, at) => from + (to - from) * at / Math.max(length - 1, 1));
}
