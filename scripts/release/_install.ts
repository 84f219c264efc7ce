// Installs the command as users do, and uses it away from the checkout.

import { assertAlmostEquals, assertEquals } from "@std/assert";
import { copyFileSync, existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { cellPath, hasCommand, MPI_ENVIRONMENT, repositoryPath } from "../testing/resources.ts";
import { output } from "./_run.ts";
import { pack } from "./pack.ts";

/** Of silicon 2x2x2 at 300 K, from bench/tools/supercell.py. */
const BAND_ENERGY = 0.954106820869;

const NODE_PROGRAM = `
import { solve } from "fermikit/density-matrix";
import { readSystemFiles } from "fermikit/matrix-io/files";
const system = await readSystemFiles({ hamiltonian: "cell.tsv" });
for (const method of ["pexsi", "diagonalize", "purify"]) {
  const { bandEnergy, backend } = await solve({ system, supercell: [2, 2, 2], kT: 9.5e-4 }, { method });
  console.log(JSON.stringify({ bandEnergy, backend }));
}`;

/** Tries the tarball, with the libraries under Node, and then the last commit as a git URL. */
export async function checkInstalls(): Promise<void> {
  await install(await pack(), async (prefix) => {
    // Beside node_modules, so that Node resolves the package.
    Deno.writeTextFileSync(`${prefix}/lib/program.mjs`, NODE_PROGRAM);
    const lines = (await output(["node", "lib/program.mjs"], { cwd: prefix })).trim().split("\n");
    assertEquals(lines.map((line) => JSON.parse(line).backend), ["wasm", "wasm", "wasm"]);
    for (const line of lines) assertAlmostEquals(JSON.parse(line).bandEnergy, BAND_ENERGY, 64e-7);
  });
  await install(`git+${pathToFileURL(repositoryPath("."))}`, async (prefix) => {
    if (hasCommand("mpiexec.mpich")) await solveIn(prefix, ["mpiexec.mpich", "-n", "2"], ["--mpi"]);
  });
}

async function install(source: string, andThen: (prefix: string) => Promise<void>): Promise<void> {
  const prefix = Deno.makeTempDirSync();
  try {
    await output(["npm", "install", "--global", "--prefer-offline", `--prefix=${prefix}`, source], {
      cwd: prefix,
    });
    copyFileSync(cellPath("silicon"), `${prefix}/cell.tsv`);
    await solveIn(prefix, [], [
      "--workers=2",
      "--out=out",
      "--format=npz",
      "--plot=out/electrons.svg",
    ]);
    assertEquals(
      ["density.npz", "electrons.svg"].map((name) => existsSync(`${prefix}/out/${name}`)),
      [true, true],
    );
    await andThen(prefix);
  } finally {
    Deno.removeSync(prefix, { recursive: true });
  }
}

async function solveIn(
  prefix: string,
  launcher: readonly string[],
  flags: readonly string[],
): Promise<void> {
  const command = [
    ...launcher,
    `${prefix}/bin/fermikit`,
    "solve",
    "cell.tsv",
    "--supercell=2x2x2",
    "--method=pexsi",
    "--json",
    ...flags,
  ];
  const { bandEnergy, workers } = JSON.parse(
    await output(command, {
      cwd: prefix,
      env: { ...MPI_ENVIRONMENT, DENO_DIR: `${prefix}/cache` },
    }),
  );
  assertAlmostEquals(bandEnergy, BAND_ENERGY, 64e-7);
  assertEquals(workers, 2);
}
