// Runs an exported check `(communicator, argument) => result` on several ranks.

import { type ErrorOptions, WorkerPool } from "@fermikit/blacs-grid";
import type { Programs } from "./_rank_worker.ts";
import { DENO_RUN, hasCommand, MPI_ENVIRONMENT } from "./resources.ts";

export type MpiFlavor = "openmpi" | "mpich";

interface RankOptions extends ErrorOptions {
  readonly ranks: number;
  /** Plain data for the check; under MPI, JSON. */
  readonly argument?: unknown;
}

/** Enough for nearly all tests, so that a test file starts its workers once. */
const USUAL_WORKERS = 6;
let pool: Promise<WorkerPool<Programs>> | undefined, poolSize = 0;

/** The check's results by rank, from workers that later calls reuse. */
export async function onWorkers<T = unknown>(
  module: URL | string,
  name: string,
  { ranks, argument, errors }: RankOptions,
): Promise<T[]> {
  if (ranks > poolSize) {
    const previous = pool;
    poolSize = Math.max(ranks, USUAL_WORKERS);
    const spawn = (): Worker =>
      new Worker(new URL("./_rank_worker.ts", import.meta.url), { type: "module" });
    pool = WorkerPool.start<Programs>(spawn, poolSize);
    (await previous)?.close();
  }
  try {
    const results = await (await pool!).run("check", {
      module: `${module}`,
      name,
      ranks,
      argument,
    });
    return results.slice(0, ranks) as T[];
  } catch (error) {
    const kind = errors?.find((candidate) => candidate.name === (error as Error).name);
    throw kind ? Object.setPrototypeOf(error, kind.prototype) : error;
  }
}

export function hasMpi(flavor: MpiFlavor): boolean {
  return hasCommand(`mpiexec.${flavor}`);
}

/** Runs a script under MPI, with all traffic in shared memory. */
export async function launchMpi(
  args: readonly string[],
  { ranks, flavor }: { ranks: number; flavor: MpiFlavor },
): Promise<{ code: number; stdout: string; stderr: string }> {
  const launcherOptions = flavor === "openmpi" ? ["--oversubscribe", "--bind-to", "none"] : [];
  const { code, stdout, stderr } = await new Deno.Command(`mpiexec.${flavor}`, {
    args: [...launcherOptions, "-n", `${ranks}`, Deno.execPath(), ...DENO_RUN, ...args],
    env: { ...MPI_ENVIRONMENT, MPIEXEC_TIMEOUT: "240", NO_COLOR: "1" },
    stdin: "null",
  }).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** The check's results by rank, as JSON, from processes under MPI. */
export async function onMpi<T = unknown>(
  module: URL | string,
  name: string,
  options: RankOptions & { flavor: MpiFlavor },
): Promise<T[]> {
  const { code, stdout, stderr } = await launchMpi([
    `${import.meta.dirname}/_rank_process.ts`,
    JSON.stringify({ module: `${module}`, name, argument: options.argument }),
  ], options);
  if (code !== 0) throw new Error(`${name} failed under ${options.flavor}: ${stderr}`);
  return JSON.parse(stdout.trimEnd().split("\n").at(-1)!);
}
