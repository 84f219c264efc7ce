import { type MatrixFile, sampleSystem } from "@fermikit/matrix-io";
import { readMatrixFile } from "@fermikit/matrix-io/files";
import { csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { readInput, readOptions } from "./_input.ts";
import type { Context } from "./command.ts";

/** The matrix in the first operand that `--part` names, tiled by `--supercell`. */
export async function readOneMatrix(context: Context): Promise<MatrixFile> {
  const { flags, operands: [path] } = context,
    part = flags.choice("part", ["hamiltonian", "overlap", "spin-down"]);
  if (!flags.has("supercell")) return await readMatrixFile(path, { ...readOptions(context), part });

  const { system, supercell } = await readInput({ ...context, operands: [path] });
  const { points: [{ hamiltonians, overlap }], size, electrons } = sampleSystem(system, {
    supercell,
  });
  const matrix = part === "overlap"
    ? overlap ?? csrIdentity(size)
    : hamiltonians[Number(part === "spin-down")];
  if (!matrix) throw flags.refuse("part", `${path} holds one spin, leave the option out`);
  return { format: system.format, unit: system.unit, notes: system.notes, electrons, matrix };
}
