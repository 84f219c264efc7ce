import { projectDensityFile } from "@fermikit/density-projection";
import { findBasisFile } from "@fermikit/density-projection/files";
import { openFile } from "@fermikit/matrix-io/files";
import { prepareOutputs } from "../output/outputs.ts";
import { figure, table } from "../output/text.ts";
import { unitOf } from "./_input.ts";
import { machineOptions } from "./_machine.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, operands: [density], onProgress } = context, path = flags.text("out");
  flags.exclude("restricted", "unrestricted");
  const geometry = flags.text("geometry"),
    basis = flags.has("basis") ? findBasisFile(flags.text("basis")!) : undefined;
  const inputs = [density, geometry, basis].filter((input) => input !== undefined);
  const write = prepareOutputs<void>(context, inputs, [[path, () => bytes]]);
  const { bytes, notes, ...facts } = await projectDensityFile(openFile(density), {
    geometry: geometry === undefined ? undefined : openFile(geometry),
    basis: basis === undefined ? undefined : openFile(basis),
    method: flags.choice("method", ["purify", "diagonalize", "none"]),
    kT: flags.temperature()?.(unitOf({ unit: "hartree" }, context)),
    charge: flags.number("charge"),
    moment: flags.number("moment"),
    unrestricted: flags.has("restricted") ? false : flags.has("unrestricted") || undefined,
    cartesianD: flags.has("cartesian-d") || undefined,
    decimalComma: flags.has("decimal-comma"),
    tolerance: flags.number("tolerance"),
    backend: machineOptions(context).backend,
    onProgress,
  });
  await write();
  return {
    data: facts,
    text: table([
      ["Basis functions", `${facts.sourceSize} → ${facts.size}`],
      ["Electrons in the file", figure(facts.sourceElectrons, 10)],
      ["  after projection", figure(facts.projectedElectrons, 10)],
      ["  in the result", figure(facts.electrons, 10)],
      ["Method", facts.method],
      ["Written to", path ?? "no file: add --out FILE"],
    ]),
    notes,
  };
}
