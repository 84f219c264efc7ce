import {
  type EnergyUnit,
  type MatrixFile,
  type OutputFormat,
  writeMatrix,
} from "@fermikit/matrix-io";
import { prepareOutputs } from "../output/outputs.ts";
import { figure } from "../output/text.ts";
import { formatOfSuffix, outputFormat, unitOf } from "./_input.ts";
import { PARTS, readOneMatrix } from "./_one_matrix.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, operands: [, to] } = context,
    format = outputFormat(flags, to),
    typedElectrons = flags.number("electrons");
  if (!formatOfSuffix(to) && !flags.has("format")) {
    throw new RangeError(`Cannot tell the format of ${to} from its suffix: give --format`);
  }
  const file = await readOneMatrix(context), { rows, columns, scalar, columnIndices } = file.matrix;
  const isOverlap = flags.choice("part", PARTS) === "overlap", unit = unitOf(file, context);
  if (format.startsWith("cp2k") && unit !== "hartree" && !isOverlap) {
    throw new RangeError(
      `Cannot write ${to} in ${unit}: CP2K's format is always in hartree, choose another --format`,
    );
  }
  const electrons = typedElectrons ?? file.electrons;
  const write = prepareOutputs<void>(context, file.paths, [
    [to, () => writeMatrix(file.matrix, { format, electrons })],
  ]);
  await write();
  return {
    data: {
      from: file.format,
      format,
      unit: file.unit,
      rows,
      columns,
      scalar,
      entries: columnIndices.length,
    },
    text:
      `Wrote a ${scalar} ${rows}×${columns} matrix with ${columnIndices.length} entries to ${to} as ${format}` +
      (file.unit && !isOverlap ? `, in ${file.unit}` : ""),
    notes: [...file.notes, ...isOverlap ? [] : losses(to, { ...file, unit, electrons }, format)],
  };
}

/** What the new file fails to record, although a solve of it would differ for that. */
function losses(
  path: string,
  { unit, spin, electrons }: MatrixFile & { unit: EnergyUnit },
  format: OutputFormat,
): string[] {
  const options = [
    unit !== "hartree" && `--unit ${unit}`,
    spin === "spinor" && "--spinor",
    format === "elsi" && electrons !== undefined &&
    Math.abs(electrons - Math.round(electrons)) > 1e-9 &&
    `--electrons ${figure(electrons)}`,
  ].filter(Boolean);
  return options.length > 0
    ? [`${path} cannot record all that its source does: read it with ${options.join(" ")}`]
    : [];
}
