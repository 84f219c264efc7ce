import { repositoryPath } from "@testing/resources.ts";
import type { CaseFiles } from "./_cases.ts";
import { denoScript, runJson, scratchPath } from "./_measure.ts";

/** The part of `solve --json` that the benchmarks read. */
export interface Solved {
  readonly size: number;
  readonly method: string;
  readonly electrons: number;
  readonly chemicalPotential: number;
  readonly bandEnergy: number;
  readonly freeEnergy: number;
  readonly selectedInversions: number;
  readonly seconds: Readonly<Record<"read" | "solve" | "write", number>>;
  /** Of the whole process. */
  readonly peakMegabytes: number;
}

/** Where `solveCase` writes the matrices, as ELSI files unless another format is asked for. */
export const RESULTS: string = scratchPath("results");

/** Runs `solve` on a case in a fresh process, computing and writing all three matrices. */
export function solveCase(
  files: CaseFiles,
  options: Record<string, string | number>,
): Promise<Solved> {
  const flags = Object.entries({
    electrons: files.exact.electrons,
    out: RESULTS,
    format: "elsi",
    ...options,
  })
    .map(([name, value]) => `--${name}=${value}`);
  return runJson(
    denoScript(
      repositoryPath("bench/_solver_process.ts"),
      "solve",
      files.hamiltonian,
      files.overlap,
      "--json",
      ...flags,
    ),
  );
}
