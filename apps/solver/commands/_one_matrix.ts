import { type MatrixFile, sampleSystem } from "@fermikit/matrix-io";
import { readMatrixFile } from "@fermikit/matrix-io/files";
import { csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { readInput, readOptions } from "./_input.ts";
import type { Context } from "./command.ts";

export const PARTS = ["hamiltonian", "overlap", "spin-down"] as const;

/** The matrix in the first operand that `--part` names, tiled by `--supercell`, and the files read. */
export async function readOneMatrix(
  context: Context,
): Promise<MatrixFile & { paths: readonly string[] }> {
  const { flags, operands: [path] } = context,
    part = flags.choice("part", PARTS);
  const isFolder = await Deno.stat(path).then((stats) => stats.isDirectory, () => false);
  if (!flags.has("supercell") && !isFolder) {
    return { ...await readMatrixFile(path, { ...readOptions(context), part }), paths: [path] };
  }

  const { system, supercell, paths } = await readInput({ ...context, operands: [path] });
  const { points, size, electrons } = sampleSystem(system, { supercell });
  if (points.length > 1) {
    throw new RangeError(
      `Cannot take one matrix from ${path}: it holds ${points.length} k-points, name the file of one`,
    );
  }
  const [{ hamiltonians, overlap }] = points, notes = [...system.notes];
  const matrix = part === "overlap"
    ? overlap ?? csrIdentity(size)
    : hamiltonians[Number(part === "spin-down")];
  if (!matrix) throw flags.refuse("part", `${path} holds one spin, leave the option out`);
  if (system.kind === "periodic" && !supercell) {
    notes.push(`${path} holds a periodic model, which was taken at Γ`);
  }
  if (hamiltonians.length > 1 && !part) notes.push(`${path} holds two spins; the first was taken`);
  return {
    format: system.format,
    unit: system.unit,
    spin: system.spin,
    notes,
    electrons,
    matrix,
    paths,
  };
}
