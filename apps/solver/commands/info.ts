import { convertEnergy, type Description } from "@fermikit/matrix-io";
import { describeFile } from "@fermikit/matrix-io/files";
import { prepareOutputs } from "../output/outputs.ts";
import { figure, table, UNIT_SYMBOLS } from "../output/text.ts";
import { readOptions } from "./_input.ts";
import { machineOptions } from "./_machine.ts";
import { readOneMatrix } from "./_one_matrix.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, operands: [path], onProgress } = context;
  const readsTwice = flags.has("plot") || flags.has("supercell");
  if (readsTwice && await Deno.stat(path).then((stats) => stats.isFifo, () => false)) {
    throw new RangeError(
      `Cannot plot or tile ${path}: a pipe is read only once, save it to a file`,
    );
  }
  let description = await describeFile(path, readOptions(context)),
    factorNonzeros: number | undefined;
  if (readsTwice) {
    const { matrix, electrons, paths } = await readOneMatrix(context), { rows, columns } = matrix;
    const write = prepareOutputs<string>(context, paths, [[flags.text("plot"), (svg) => svg]]);
    if (flags.has("supercell")) {
      description = {
        ...description,
        rows,
        columns,
        electrons,
        entries: matrix.columnIndices.length,
        symmetry: undefined,
        images: undefined,
        atomOffsets: undefined,
      };
    }
    if (flags.has("plot")) {
      const { analyze } = await import("@fermikit/selinv"),
        { unionPattern } = await import("@fermikit/sparse-dbcsr-csr/csr");
      const { ordering } = machineOptions(context);
      const analysis = rows === columns
        ? analyze(unionPattern([matrix], { symmetric: true }), { ordering, onProgress })
        : undefined;
      factorNonzeros = analysis?.factorNonzeros;
      await write((await import("../plots/mod.ts")).plotSparsity(matrix, { analysis }));
    }
  }
  const { notes, atomOffsets, ...facts } = description,
    atoms = atomOffsets && atomOffsets.length - 1;
  const size = facts.rows === facts.columns ? facts.rows : undefined;
  return {
    data: { size, ...facts, atoms, factorNonzeros },
    text: describe(description, factorNonzeros),
    notes,
  };
}

function describe(facts: Description, factorNonzeros: number | undefined): string {
  const { unit = "hartree", kT, fermiLevel, atomOffsets } = facts;
  const rows = {
    Format: `${facts.format}${facts.compressed ? ", gzipped" : ""}`,
    Size: `${facts.rows}×${facts.columns}`,
    Values: facts.scalar,
    "Stored entries": facts.entries,
    Symmetry: facts.symmetry,
    Overlap: facts.hasOverlap ? "in this file" : undefined,
    Spin: facts.spin,
    Atoms: atomOffsets && atomOffsets.length - 1,
    "Lattice vectors": facts.images,
    "k-points": facts.kPoints,
    Unit: facts.unit ?? "not recorded",
    Electrons: facts.electrons === undefined ? "not recorded" : figure(facts.electrons),
    Temperature: kT === undefined
      ? undefined
      : `${figure(convertEnergy(kT, { from: unit, to: "kelvin" }), 6)} K`,
    "Fermi level": fermiLevel === undefined
      ? undefined
      : `${figure(fermiLevel)} ${UNIT_SYMBOLS[unit]}`,
    "Entries of the factor": factorNonzeros,
  };
  return table(
    Object.entries(rows).filter(([, value]) => value !== undefined).map((
      [name, value],
    ) => [name, `${value}`]),
  );
}
