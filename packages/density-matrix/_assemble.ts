// From the methods' results by channel to the solution that users see.

import { type PeriodicMatrix, toRealSpace } from "@fermikit/matrix-io";
import type { MatrixName } from "@fermikit/pexsi";
import { addCsr, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { MethodResult } from "./methods/_method.ts";
import type { ExpandedModel } from "./problem/_channels.ts";
import { fillingNotes } from "./problem/_filling.ts";
import type { Problem } from "./problem/problem.ts";
import type { SolveReply, SolveRequest } from "./ranks/_rank_solver.ts";
import type { ChannelSolution, Densities, DensityMatrices, Solution } from "./solution.ts";

/** One solve, from what was asked to what came back. */
export interface Exchange {
  readonly problem: Problem;
  readonly model: ExpandedModel;
  readonly request: SolveRequest;
  readonly reply: SolveReply;
  readonly workers: number;
}

type NumberKey = {
  [Key in keyof MethodResult]-?: MethodResult[Key] extends number | undefined ? Key : never;
}[keyof MethodResult];

export function assemble(exchange: Exchange): Solution {
  const { model, request, reply: { parts, method, reason, analyses }, workers } = exchange;
  const total = (key: NumberKey): number => parts.reduce((sum, part) => sum + (part[key] ?? 0), 0);
  const channels = request.parts.flatMap((part, p) =>
    part.channels.map(({ kPoint, k, weight, spin }, c): ChannelSolution => ({
      kPoint,
      k,
      weight,
      spin,
      ...parts[p].channels[c],
    }))
  ).sort((a, b) => a.kPoint - b.kPoint);
  const [up, down] = (["up", "down"] as const).map((spin, index) =>
    model.channels[0].spin && densitiesOf(
      channels.filter((channel) => channel.spin === spin),
      (parts[index] ?? parts[0]).chemicalPotential,
      exchange,
    )
  );
  return {
    ...densitiesOf(channels, total("chemicalPotential") / parts.length, exchange),
    size: model.size,
    kT: request.parts[0].kT,
    electrons: total("electrons"),
    bandEnergy: total("bandEnergy"),
    freeEnergy: total("freeEnergy"),
    entropy: total("entropy"),
    dElectronsDMu: total("dElectronsDMu"),
    dElectronsDT: total("dElectronsDT"),
    zeroTemperatureChemicalPotential: total("zeroTemperatureChemicalPotential") / parts.length,
    spin: up && down && { up, down, moment: up.electrons - down.electrons },
    channels,
    method,
    reason,
    backend: parts[0].backend,
    workers,
    selectedInversions: total("selectedInversions"),
    inertiaCounts: total("inertiaCounts"),
    analyses,
    history: parts.flatMap((part) => part.history ?? []),
    notes: [
      ...new Set([
        ...model.notes,
        ...parts.flatMap((part) => part.notes),
        ...request.parts.flatMap(fillingNotes),
      ]),
    ],
  };
}

/** Adds channels up over spin, and over k where that gives a matrix in real space. */
function densitiesOf(
  channels: readonly ChannelSolution[],
  chemicalPotential: number,
  exchange: Exchange,
): Densities {
  const { problem, model: { timeReversal }, request } = exchange;
  // Under MPI, ranks other than 0 have no matrices.
  const names = request.matrices.filter((name) => channels[0][name]);
  const each = <M>(make: (name: MatrixName) => M): DensityMatrices<M> =>
    Object.fromEntries(names.map((name) => [name, make(name)]));
  const spinSum = (name: MatrixName): CsrMatrix =>
    channels.map((channel) => channel[name]!).reduce((sum, matrix) => addCsr(sum, matrix));
  const densities = {
    electrons: channels.reduce((sum, { electrons }) => sum + electrons, 0),
    chemicalPotential,
    ...channels.at(-1)!.kPoint === 0 ? each(spinSum) : {},
  };
  if (!("system" in problem && problem.kmesh && problem.system.kind === "periodic")) {
    return densities;
  }

  const { hamiltonians, overlap } = problem.system,
    patterns = [...hamiltonians, ...overlap ? [overlap] : []];
  const fourierSum = (name: MatrixName): PeriodicMatrix =>
    toRealSpace(
      channels.map(({ k, weight, [name]: matrix }) => ({ k: k!, weight, matrix: matrix! })),
      { patterns, timeReversal },
    );
  return { ...densities, realSpace: each(fourierSum) };
}
