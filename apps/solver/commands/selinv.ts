import { WorkerPool } from "@fermikit/blacs-grid";
import { sampleSystem, writeMatrix } from "@fermikit/matrix-io";
import { describeFile, readRows } from "@fermikit/matrix-io/files";
import { prepareOutputs } from "../output/outputs.ts";
import { table } from "../output/text.ts";
import { outputFormat, readInput, unitOf } from "./_input.ts";
import { type Inversion, type InversionRequest, invert } from "./_invert.ts";
import type { Programs } from "./_invert_worker.ts";
import { machineOptions } from "./_machine.ts";
import type { Context, Report } from "./command.ts";

export async function run(context: Context): Promise<Report> {
  const { flags, communicator, onProgress } = context,
    path = flags.text("out"),
    format = outputFormat(flags, path);
  const typed = flags.energies("shift") ?? [],
    { workers, ranksPerPole, backend, ordering } = machineOptions(context);
  if (typed.length > 2) {
    throw flags.refuse("shift", "give a real part and an imaginary one, as in 0.1,0.05");
  }
  const { matrices, unit, paths, notes } = await readPencil(context);
  if (context.operands[1]) flags.require("shift");
  const [re = 0, im = 0] = typed.map((part) => part(unit));
  const request = {
    ...matrices,
    shift: im === 0 ? re : { re, im },
    backend,
    ordering,
    keep: path !== undefined,
  };
  const write = prepareOutputs<void>(context, paths, [[
    path,
    () => writeMatrix(inverse!, { format }),
  ]]);

  // All ranks share the one factorisation.
  const threads = communicator
    ? 0
    : typeof workers === "number"
    ? workers
    : Number(ranksPerPole ?? 0);
  const { inverse, ...facts } = threads > 1
    ? await invertOnWorkers(request, threads, context)
    : invert(request, { communicator, onProgress });
  await write();
  return {
    data: { ...facts, workers: communicator?.size ?? Math.max(threads, 1) },
    text: table([
      ["Order", `${facts.size}`],
      ["Entries of the factor", `${facts.factorNonzeros}`],
      ["Kernels", facts.backend],
      [
        "Seconds",
        Object.entries(facts.seconds).map(([stage, time]) => `${stage} ${time.toFixed(3)}`).join(
          ", ",
        ),
      ],
      ...path ? [["Written to", path]] : [],
    ]),
    notes,
  };
}

async function invertOnWorkers(
  request: InversionRequest,
  workers: number,
  { onProgress }: Context,
): Promise<Inversion> {
  const spawn = (): Worker =>
    new Worker(new URL("./_invert_worker.ts", import.meta.url), { type: "module" });
  const pool = await WorkerPool.start<Programs>(spawn, workers);
  try {
    return (await pool.run("invert", request, { onProgress }))[0];
  } finally {
    pool.close();
  }
}

interface Pencil {
  readonly matrices: Pick<InversionRequest, "matrix" | "overlap">;
  readonly unit: ReturnType<typeof unitOf>;
  readonly paths: readonly string[];
  readonly notes: readonly string[];
}

/** Under MPI, each rank reads only its own rows of a binary file. */
async function readPencil(context: Context): Promise<Pencil> {
  const { communicator, operands, flags } = context;
  const hasRows = async (path: string): Promise<boolean> => {
    const { format, compressed } = await describeFile(path);
    return !compressed && (format === "elsi" || format === "pexsi");
  };
  if (
    communicator && !flags.has("triangle") && !flags.has("supercell") &&
    (await Promise.all(operands.map(hasRows))).every(Boolean)
  ) {
    const [matrix, overlap] = operands.map((path) => readRows(path, communicator).matrix);
    return { matrices: { matrix, overlap }, unit: unitOf({}, context), paths: operands, notes: [] };
  }
  const input = await readInput(context), { points, notes } = sampleSystem(input.system, input);
  const [{ hamiltonians, overlap }] = points;
  if (points.length > 1 || hamiltonians.length > 1) {
    throw new RangeError(
      `Cannot invert ${
        operands[0]
      }: it holds several spins or k-points, give the file of one, or take it out with convert`,
    );
  }
  return {
    ...input,
    matrices: { matrix: hamiltonians[0], overlap },
    notes: [...input.system.notes, ...notes],
  };
}
