import { columnTable, UNIT_SYMBOLS } from "../output/text.ts";
import { readInput } from "./_input.ts";
import { withSolver } from "./_machine.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context;
  flags.require("shifts");
  const typed = flags.energies("shifts")!, input = await readInput(context), { unit } = input;
  const { shifts, counts, onLevel, notes } = await withSolver(
    context,
    (solver) =>
      solver.countLevels(input, { shifts: typed.map((shift) => shift(unit)), onProgress }),
  );
  return {
    data: { unit, shifts, counts, onLevel },
    text: columnTable({ [`Shift (${UNIT_SYMBOLS[unit]})`]: shifts, "Levels below": counts }),
    notes,
  };
}
