import { type EnergyUnit, sampleSystem, type Triple, writeMatrix } from "@fermikit/matrix-io";
import { createDevice, type Device, periodicDevice, solveTransport } from "@fermikit/negf";
import type { Flags } from "../arguments/flags.ts";
import { prepareOutputs } from "../output/outputs.ts";
import { columnTable, csv, figure, UNIT_SYMBOLS } from "../output/text.ts";
import { type Input, outputFormat, readInput, temperatureOf } from "./_input.ts";
import { machineOptions } from "./_machine.ts";
import { type Context, MOST_POINTS, type Report } from "./command.ts";

const DEFAULT_POINTS = 200;

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context,
    densityPath = flags.text("density"),
    format = outputFormat(flags, densityPath);
  flags.exclude("energies", "range");
  flags.exclude("energies", "points");
  flags.exclude("layer-size", "direction");
  flags.require("layer-size", "direction");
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

  const device = deviceOf(input, flags), notes = [...system.notes];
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
    workers,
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

function deviceOf({ system, supercell }: Input, flags: Flags): Device {
  const part = flags.choice("part", ["hamiltonian", "spin-down"]);
  if (system.spin === "collinear" ? !part : part === "spin-down") {
    throw new RangeError(
      system.spin === "collinear"
        ? "Cannot transmit two spins at once: choose --part hamiltonian (up) or --part spin-down"
        : "Cannot take --part spin-down: the input has one Hamiltonian, leave the option out",
    );
  }
  const spin = Number(part === "spin-down");
  if (!flags.has("direction")) {
    if (system.kind !== "single" || flags.has("k")) {
      throw flags.refuse(
        "layer-size",
        "it is for one matrix of a finite device; a periodic model takes --direction and --k",
      );
    }
    const [{ hamiltonians, overlap }] = sampleSystem(system, { supercell }).points;
    return createDevice({ hamiltonian: hamiltonians[spin], overlap }, {
      layerSize: flags.count("layer-size", system.size)!,
    });
  }
  flags.exclude("direction", "supercell");
  if (system.kind !== "periodic") {
    throw flags.refuse("direction", "the input is no periodic model, give --layer-size instead");
  }
  const names = ["1", "2", "3", "x", "y", "z", "a", "b", "c"], k = flags.numbers("k");
  if (k && k.length !== 3) {
    throw flags.refuse("k", "give three reduced coordinates, as in 0,0.25,0");
  }
  return periodicDevice({ hamiltonian: system.hamiltonians[spin], overlap: system.overlap }, {
    direction: names.indexOf(flags.choice("direction", names)!) % 3 as 0 | 1 | 2,
    k: k as unknown as Triple | undefined,
  });
}
