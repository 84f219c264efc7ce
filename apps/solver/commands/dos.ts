import { prepareOutputs } from "../output/outputs.ts";
import { columnTable, csv, UNIT_SYMBOLS } from "../output/text.ts";
import { readInput } from "./_input.ts";
import { withSolver } from "./_machine.ts";
import { type Context, MOST_POINTS, type Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context, points = flags.count("points", MOST_POINTS);
  const range = flags.range("range"), broadening = flags.energy("broadening");
  const input = await readInput(context), { unit } = input, symbol = UNIT_SYMBOLS[unit];
  const write = prepareOutputs<void>(context, input.paths, [
    [flags.text("out"), () => csv({ energy: energies, dos })],
    [
      flags.text("plot"),
      async () => (await import("../plots/mod.ts")).plotDos({ energies, dos }, { unit }),
    ],
  ]);
  const { energies, dos, notes } = await withSolver(
    context,
    (solver) =>
      solver.dos(input, {
        range: range?.(unit),
        points,
        broadening: broadening?.(unit),
        onProgress,
      }),
  );
  await write();
  const files = [flags.text("out"), flags.text("plot")].filter(Boolean);
  return {
    data: { unit, energies, dos },
    text: files.length > 0
      ? `${energies.length} energies written to ${files.join(" and ")}`
      : columnTable({ [`Energy (${symbol})`]: energies, [`States per ${symbol}`]: dos }),
    notes,
  };
}
