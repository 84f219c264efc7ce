// The benchmark cases, their exact answers, and MUMPS's factorisation as the yardstick.

import { existsSync } from "node:fs";
import { cellPath, hasScipy, PYTHON, repositoryPath } from "@testing/resources.ts";
import { compilePeer, MissingPeerError, runJson, scratchPath } from "./_measure.ts";

/** A unit cell and how it is tiled. */
export interface Case {
  readonly name: string;
  readonly cell: string;
  readonly supercell: string;
  /** Whether the orbitals are renumbered at random. */
  readonly shuffled?: boolean;
  /** Default 300. */
  readonly kelvin?: number;
}

export const CASES: readonly Case[] = [
  { name: "bulk", cell: "silicon", supercell: "6x6x6" },
  { name: "sheet", cell: "graphene", supercell: "24x24x1" },
  { name: "tube", cell: "nanotube", supercell: "100x1x1" },
  { name: "grid", cell: "square", supercell: "300x300x1" },
];

/** The cases in both orders: all of them, or those named, such as `tube` or `tube-shuffled`. */
export function chosenCases(names: readonly string[], cases: readonly Case[] = CASES): Case[] {
  const all = cases.flatMap((c) => [c, { ...c, name: `${c.name}-shuffled`, shuffled: true }]);
  const named = all.filter(({ name }) => names.includes(name));
  return named.length > 0 ? named : all;
}

/** Answers from a sum over k-points, in hartree. */
export type Exact = Record<
  | "size"
  | "electrons"
  | "chemicalPotential"
  | "bandEnergy"
  | "freeEnergy"
  | "dElectronsDMu"
  | "homo"
  | "lumo",
  number
>;

/** A case's H, S and exact density as ELSI files. */
export interface CaseFiles {
  readonly hamiltonian: string;
  readonly overlap: string;
  readonly density: string;
  readonly exact: Exact;
}

/** Writes a case's files, unless an earlier run has. */
export async function caseFiles(
  { cell, supercell, shuffled, kelvin = 300 }: Case,
): Promise<CaseFiles> {
  const folder = scratchPath(`${cell}-${supercell}-${kelvin}K${shuffled ? "-shuffled" : ""}`);
  if (!existsSync(`${folder}/expected.json`)) {
    if (!hasScipy) throw new MissingPeerError("Cannot tile the cell: install python3-scipy");
    const options = [
      "--kelvin",
      `${kelvin}`,
      "--out",
      folder,
      ...shuffled ? ["--shuffle", "1"] : [],
    ];
    await runJson([
      PYTHON,
      repositoryPath("bench/tools/supercell.py"),
      cellPath(cell),
      supercell,
      ...options,
    ]);
  }
  return {
    hamiltonian: `${folder}/H.csc`,
    overlap: `${folder}/S.csc`,
    density: `${folder}/DM.csc`,
    exact: JSON.parse(await Deno.readTextFile(`${folder}/expected.json`)),
  };
}

/** MUMPS's best over three orderings, for one complex factorisation on one core. */
export interface MumpsFigures {
  readonly seconds: number;
  readonly factorNonzeros: number;
  readonly realFlops: number;
}

let mumpsProgram: Promise<string> | undefined;

/** Runs MUMPS on a case. */
export async function runMumps({ hamiltonian, overlap }: CaseFiles): Promise<MumpsFigures> {
  mumpsProgram ??= compilePeer(
    "mumps_factor",
    ["cc", "-O2", repositoryPath("bench/tools/mumps_factor.c"), "-lzmumps_seq"],
    "libmumps-seq-dev and libopenblas-dev",
  );
  return await runJson([await mumpsProgram, hamiltonian, overlap]);
}
