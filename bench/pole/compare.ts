// One pole (factorization and selected inversion) beside MUMPS's factorization alone.

import { hasNativeKernels } from "@fermikit/kernels";
import { caseFiles, chosenCases, runMumps } from "../_cases.ts";
import type { Comparison, Topic } from "../_comparison.ts";
import { denoScript, runJson } from "../_measure.ts";
import type { PoleJob, PoleTimes } from "./_programs.ts";

const TARGETS = { native: 1.5, wasm: 4.5 } as const;
/** PEXSI 2.0's peak for one pole. It is not packaged, so these were recorded once. */
const PEXSI_MEGABYTES: Record<string, number> = { sheet: 733, tube: 963, grid: 1130 };

function measure(job: PoleJob, ranks: number): Promise<PoleTimes & { megabytes: number }> {
  const script = `${import.meta.dirname}/_process.ts`;
  return runJson(denoScript(script, JSON.stringify(job), `${ranks}`));
}

function seconds(
  name: string,
  ours: number,
  peer: number,
  peerName: string,
  target?: number,
): Comparison {
  return { name, ours, peer, peerName, unit: "s", target };
}

/** Arguments name cases, and `native` or `wasm`. */
export const compare: Topic = async function* (args) {
  const available = hasNativeKernels() ? ["native", "wasm"] as const : ["wasm"] as const;
  const named = available.filter((backend) => args.includes(backend));
  for (const benchmark of chosenCases(args)) {
    const files = await caseFiles(benchmark), mumps = await runMumps(files);
    for (const backend of named.length > 0 ? named : available) {
      const { hamiltonian, overlap } = files, { shuffled } = benchmark;
      const job = { hamiltonian, overlap, backend, repeats: shuffled ? 0 : 2 };
      const one = await measure(job, 1), label = `${benchmark.name}, ${backend}`;
      for (const which of shuffled ? ["first"] as const : ["first", "later"] as const) {
        yield seconds(
          `${label}: ${which} pole`,
          one[which],
          mumps.seconds,
          "MUMPS's factor",
          TARGETS[backend],
        );
      }
      if (shuffled) continue;
      yield seconds(`${label}: inertia count`, one.inertia, one.later, "our pole");
      const peer = PEXSI_MEGABYTES[benchmark.name], peerName = "PEXSI, recorded";
      if (peer) {
        yield {
          name: `${label}: peak memory`,
          ours: one.megabytes,
          peer,
          peerName,
          unit: "MB",
          target: 0.5,
        };
      }
      if (backend !== available[0] && named.length === 0) continue;
      const two = await measure(job, 2), target = benchmark.name === "sheet" ? 1 / 1.5 : undefined;
      yield seconds(`${label}: pole on two ranks`, two.later, one.later, "one rank", target);
    }
  }
};
