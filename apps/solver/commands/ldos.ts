import { writeMatrix } from "@fermikit/matrix-io";
import { addCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { prepareOutputs } from "../output/outputs.ts";
import { figure, table, UNIT_SYMBOLS } from "../output/text.ts";
import { outputFormat, readInput } from "./_input.ts";
import { withSolver } from "./_machine.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context,
    path = flags.text("out"),
    format = outputFormat(flags, path);
  flags.require("energy");
  flags.require("broadening");
  const typed = [flags.energy("energy")!, flags.energy("broadening")!];
  const input = await readInput(context), { system, unit } = input, symbol = UNIT_SYMBOLS[unit];
  if (path && (input.kmesh || (system.kind === "k-points" && system.points.length > 1))) {
    throw flags.refuse(
      "out",
      "several k-points have no one matrix, use --supercell or leave the option out",
    );
  }
  const write = prepareOutputs<void>(context, input.paths, [
    [path, () => writeMatrix(matrices.reduce((up, down) => addCsr(up, down)), { format })],
  ]);
  const [energy, broadening] = typed.map((value) => value(unit));
  const { dos, matrices, notes } = await withSolver(
    context,
    (solver) => solver.ldos(input, { energy, broadening, onProgress }),
  );
  await write();
  return {
    data: { unit, energy, broadening, dos },
    text: table([
      ["Energy", `${figure(energy)} ${symbol}`],
      ["Density of states", `${figure(dos)} /${symbol}`],
      ...path ? [["Written to", path]] : [],
    ]),
    notes,
  };
}
