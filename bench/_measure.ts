// Timing, and running peers and our own scripts in processes of their own.

import { tmpdir } from "node:os";
import { join } from "node:path";
import { DENO_RUN, MPI_ENVIRONMENT } from "@testing/resources.ts";

/** A peer that is not installed. The run reports it and goes on to the next topic. */
export class MissingPeerError extends Error {}

/** The shortest wall time of several runs, in seconds. */
export function bestSeconds(action: () => unknown, repeats = 3): number {
  let best = Infinity;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const start = performance.now();
    action();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

/** A path for generated inputs and compiled peers, which later runs reuse. */
export function scratchPath(name: string): string {
  const folder = join(tmpdir(), "fermikit-bench");
  Deno.mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

/** Runs a program, with one BLAS thread unless `env` says otherwise, and returns its output. */
export async function run(
  command: readonly string[],
  env: Record<string, string> = {},
): Promise<string> {
  const [program, ...args] = command;
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    env: { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", ...MPI_ENVIRONMENT, ...env },
  }).output();
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${command.join(" ")} failed: ${decoder.decode(stderr)}`);
  return decoder.decode(stdout);
}

/** Runs a program that prints one JSON value. */
export async function runJson<T>(
  command: readonly string[],
  env?: Record<string, string>,
): Promise<T> {
  return JSON.parse(await run(command, env));
}

/** Runs such a program three times, and returns the result with the fewest seconds. */
export async function runQuickest<T extends { readonly seconds: number }>(
  command: readonly string[],
): Promise<T> {
  const runs: T[] = [];
  while (runs.length < 3) runs.push(await runJson<T>(command));
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

/** The command that runs a script of this repository in a fresh process. */
export function denoScript(path: string, ...args: string[]): string[] {
  return [Deno.execPath(), ...DENO_RUN, path, ...args];
}

/** Compiles a peer's driver with `command`, and returns the program's path. */
export async function compilePeer(
  name: string,
  command: readonly string[],
  debianPackages: string,
): Promise<string> {
  const program = scratchPath(name);
  try {
    await run([...command, "-o", program]);
  } catch (cause) {
    throw new MissingPeerError(`Cannot build ${name}: install ${debianPackages}`, { cause });
  }
  return program;
}

/** The most memory that this process has held, in megabytes (Linux). */
export function peakMegabytes(): number {
  return Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]) * 1024 / 1e6;
}
