// Where tests find data and programs. A test sets `ignore` when something it needs is absent.

import { existsSync } from "node:fs";
import { join } from "node:path";

const ROOT: string = join(import.meta.dirname!, "..", "..");
const SAMPLES: string = Deno.env.get("FERMIKIT_SAMPLES") ?? join(ROOT, "..", "shared", "data");

/** Whether the files written by other programs, which we may not redistribute, are present. */
export const hasSamples: boolean = existsSync(SAMPLES);

/** A file among those samples, such as `elsi/H_real.csc`. */
export function samplePath(name: string): string {
  return join(SAMPLES, name);
}

/** A file of this repository. */
export function repositoryPath(name: string): string {
  return join(ROOT, name);
}

/** A unit cell: aluminium, graphene, nanotube, silicon or square. */
export function cellPath(name: string): string {
  return repositoryPath(`bench/cells/${name}.tsv`);
}

/** A file or folder of CP2K output, such as `water8/expected.json`. */
export function cp2kPath(name: string): string {
  return repositoryPath(`packages/matrix-io/testdata/cp2k/${name}`);
}

/** Where a program is on the `PATH`, if it is. */
export function commandPath(name: string): string | undefined {
  return (Deno.env.get("PATH") ?? "").split(":").map((folder) => join(folder, name)).find((path) =>
    existsSync(path)
  );
}

export function hasCommand(name: string): boolean {
  return commandPath(name) !== undefined;
}

/** The system's Python, where Debian installs SciPy. */
export const PYTHON = "/usr/bin/python3";
export const hasScipy: boolean = existsSync("/usr/lib/python3/dist-packages/scipy");

/** Arguments of `deno` that run a script of this repository without asking JSR. */
export const DENO_RUN: readonly string[] = [
  "run",
  "-A",
  `--config=${repositoryPath("deno.json")}`,
  `--import-map=${repositoryPath("scripts/offline/import_map.json")}`,
];

/** Lets Open MPI start as root, and keeps the traffic of both MPIs on this machine. */
export const MPI_ENVIRONMENT: Readonly<Record<string, string>> = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  UCX_TLS: "self,sm",
};
