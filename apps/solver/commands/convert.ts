import { outputFormatOf, writeMatrix } from "@fermikit/matrix-io";
import { prepareOutputs } from "../output/outputs.ts";
import { outputFormat } from "./_input.ts";
import { readOneMatrix } from "./_one_matrix.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, operands: [, to] } = context,
    format = outputFormat(flags, to),
    electrons = flags.number("electrons");
  if (!outputFormatOf(to) && !flags.has("format")) {
    throw new RangeError(`Cannot tell the format of ${to} from its suffix: give --format`);
  }
  const file = await readOneMatrix(context), { rows, columns, scalar, columnIndices } = file.matrix;
  const write = prepareOutputs<void>(context, file.paths, [
    [to, () => writeMatrix(file.matrix, { format, electrons: electrons ?? file.electrons })],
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
      (file.unit ? `, in ${file.unit}` : ""),
    notes: file.notes,
  };
}
