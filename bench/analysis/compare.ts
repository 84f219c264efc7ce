// The factor's size and flops beside MUMPS's best, and the analysis's time beside its factorization.

import { caseFiles, chosenCases, runMumps } from "../_cases.ts";
import type { Topic } from "../_comparison.ts";
import { denoScript, runJson } from "../_measure.ts";

type Figures = Record<"factorNonzeros" | "flops" | "seconds", number> & { ordering: string };

export const compare: Topic = async function* (args) {
  for (const chosen of chosenCases(args)) {
    const files = await caseFiles(chosen), mumps = await runMumps(files), { name } = chosen;
    const script = denoScript(`${import.meta.dirname}/measure.ts`, files.hamiltonian);
    const ours = await runJson<Figures>(script), peerName = "MUMPS, best ordering";
    yield {
      name: `${name}: entries of L (${ours.ordering})`,
      ours: ours.factorNonzeros / 1e6,
      peer: mumps.factorNonzeros / 1e6,
      peerName,
      unit: "M",
      target: 1.1,
    };
    yield {
      name: `${name}: real flops of a complex factor`,
      ours: 4 * ours.flops / 1e9,
      peer: mumps.realFlops / 1e9,
      peerName,
      unit: "G",
    };
    yield {
      name: `${name}: analysis, cold`,
      ours: ours.seconds,
      peer: mumps.seconds,
      peerName: "MUMPS's factorization",
      unit: "s",
      target: 2,
    };
  }
};
