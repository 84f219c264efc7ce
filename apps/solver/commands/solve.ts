import {
  mullikenPopulations,
  type Problem,
  type Solution,
  type SolveOptions,
  type Solver,
} from "@fermikit/density-matrix";
import { convertEnergy, type EnergyUnit } from "@fermikit/matrix-io";
import { type Output, prepareOutputs } from "../output/outputs.ts";
import { figure, json, table, UNIT_SYMBOLS } from "../output/text.ts";
import { type Input, readInput, temperatureOf } from "./_input.ts";
import { withSolver } from "./_machine.ts";
import { matrixOutputs, writtenMatrices } from "./_solve_files.ts";
import { type Context, type Report, stopwatch } from "./command.ts";

/** Of the JSON in `result.json`. Keys are only ever added. */
const RESULT_VERSION = 1;

/** What is computed on request besides the solution. */
interface Extras {
  readonly mulliken?: Float64Array;
  readonly bandEdges?: Awaited<ReturnType<Solver["bandEdges"]>>;
  readonly curve?: Awaited<ReturnType<Solver["electronCurve"]>>;
}

export async function run(context: Context): Promise<Report> {
  const { flags, onProgress } = context, lap = stopwatch(), folder = flags.text("out");
  flags.exclude("electrons", "chemical-potential");
  flags.exclude("moment", "chemical-potential");
  const written = writtenMatrices(flags);
  const options: SolveOptions = {
    method: flags.choice("method", ["auto", "pexsi", "diagonalize", "purify"]),
    tolerance: flags.number("tolerance"),
    matrices: flags.has("mulliken") ? [...new Set([...written, "density" as const])] : written,
    onProgress,
  };
  const input = await readInput(context), { unit } = input, problem = problemOf(input, context);
  const seconds = { read: lap(), solve: 0, write: 0 };

  const data = (): object => ({
    formatVersion: RESULT_VERSION,
    ...numbersOf(solution, extras, unit),
    seconds,
  });
  // Pulled last, so that it can tell the time that the matrices took.
  const resultFile = (): ReadableStream<Uint8Array> =>
    new ReadableStream({
      pull(controller): void {
        seconds.write = lap();
        controller.enqueue(
          new TextEncoder().encode(`${json({ ...data(), notes: solution.notes })}\n`),
        );
        controller.close();
      },
    }, { highWaterMark: 0 });
  const outputs: Output<Solution>[] = [
    ...matrixOutputs(input, flags),
    [
      flags.text("plot"),
      async (solution) =>
        (await import("../plots/mod.ts")).plotElectrons(extras.curve!, { ...solution, unit }),
    ],
    [folder && `${folder}/result.json`, resultFile],
  ];
  const write = prepareOutputs(context, input.paths, outputs);

  const [solution, extras] = await withSolver(context, async (solver) => {
    const solution = await solver.solve(problem, options);
    seconds.solve = lap();
    return [solution, await extrasOf(solver, { problem, solution }, context)] as const;
  });
  lap();
  await write(solution);
  return {
    data: data(),
    text: describe(solution, extras, { unit, seconds, folder }),
    notes: solution.notes,
  };
}

function problemOf(input: Input, { flags, operands }: Context): Problem {
  const { system, supercell, kmesh, unit } = input;
  if (
    system.electrons === undefined && !flags.has("electrons") && !flags.has("chemical-potential")
  ) {
    throw new RangeError(
      `Cannot fill the levels: ${
        operands[0]
      } records no electron count, give --electrons N or --chemical-potential MU`,
    );
  }
  return {
    system,
    supercell,
    kmesh,
    electrons: flags.number("electrons"),
    chemicalPotential: flags.energy("chemical-potential")?.(unit),
    moment: flags.number("moment"),
    kT: temperatureOf(input, flags),
  };
}

async function extrasOf(
  solver: Solver,
  { problem, solution }: { problem: Problem; solution: Solution },
  { flags, onProgress, communicator }: Context,
): Promise<Extras> {
  const { chemicalPotential, kT } = solution;
  const electrons = problem.chemicalPotential === undefined
    ? problem.electrons
    : solution.electrons;
  return {
    mulliken: flags.has("mulliken") && !communicator?.rank
      ? mullikenPopulations(solution, problem)
      : undefined,
    bandEdges: flags.has("band-edges")
      ? await solver.bandEdges({ ...problem, electrons }, { onProgress })
      : undefined,
    curve: flags.has("plot")
      ? await solver.electronCurve(problem, { chemicalPotential, kT, onProgress })
      : undefined,
  };
}

function numbersOf(solution: Solution, { mulliken, bandEdges }: Extras, unit: EnergyUnit): object {
  const { spin, channels, history } = solution;
  return {
    unit,
    ...Object.fromEntries(
      Object.entries(solution).filter(([, value]) => typeof value !== "object"),
    ),
    kPoints: channels.at(-1)!.kPoint + 1,
    moment: spin?.moment,
    electronsPerSpin: spin && [spin.up.electrons, spin.down.electrons],
    chemicalPotentialPerSpin: spin && [spin.up.chemicalPotential, spin.down.chemicalPotential],
    highestOccupied: bandEdges?.highestOccupied,
    lowestUnoccupied: bandEdges?.lowestUnoccupied,
    gap: bandEdges?.gap,
    mulliken,
    history,
  };
}

function describe(
  solution: Solution,
  { mulliken, bandEdges }: Extras,
  { unit, seconds, folder }: { unit: EnergyUnit; seconds: Record<string, number>; folder?: string },
): string {
  const { spin, method, selectedInversions, inertiaCounts, workers } = solution;
  const energy = (value: number): string => `${figure(value)} ${UNIT_SYMBOLS[unit]}`;
  const kPoints = solution.channels.at(-1)!.kPoint + 1;
  const rows = [
    ["Orbitals", `${solution.size}${kPoints > 1 ? ` at each of ${kPoints} k-points` : ""}`],
    ["Temperature", `${figure(convertEnergy(solution.kT, { from: unit, to: "kelvin" }), 6)} K`],
    ["Electrons", figure(solution.electrons, 10)],
    ["Fermi level", energy(solution.chemicalPotential)],
    ...(["up", "down"] as const).map((name) =>
      spin &&
      [
        `  spin ${name}`,
        `${figure(spin[name].electrons, 10)} electrons, μ = ${
          energy(spin[name].chemicalPotential)
        }`,
      ]
    ),
    bandEdges &&
    [
      "Band edges",
      `${energy(bandEdges.highestOccupied)} and ${energy(bandEdges.lowestUnoccupied)}, gap ${
        energy(bandEdges.gap)
      }`,
    ],
    ["Band energy", energy(solution.bandEnergy)],
    ["Free energy", energy(solution.freeEnergy)],
    ["dN/dμ", `${figure(solution.dElectronsDMu, 6)} /${UNIT_SYMBOLS[unit]}`],
    mulliken && ["Mulliken", [...mulliken].map((value) => value.toFixed(6)).join(" ")],
    ["Method", `${method} (${solution.reason})`],
    method === "pexsi" &&
    ["Work", `${selectedInversions} selected inversions, ${inertiaCounts} inertia counts`],
    ["Ran on", `${workers} ${workers === 1 ? "thread" : "ranks"}, ${solution.backend} kernels`],
    [
      "Seconds",
      Object.entries(seconds).map(([stage, time]) => `${stage} ${time.toFixed(2)}`).join(", "),
    ],
    folder && ["Written to", folder],
  ];
  return table(rows.filter((row) => Array.isArray(row)));
}
