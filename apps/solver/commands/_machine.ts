// The options that say where the work is done.

import type { Solver, SolverOptions } from "@fermikit/density-matrix";
import type { Context } from "./command.ts";

const MOST_WORKERS = 256, MOST_RANKS = 2 ** 20;

export function machineOptions({ flags, communicator }: Context): SolverOptions {
  flags.exclude("workers", "mpi");
  const workers = flags.count("workers", MOST_WORKERS),
    ranksPerPole = flags.count("ranks-per-pole", MOST_RANKS);
  const ranks = communicator?.size ?? workers;
  if (ranks && ranksPerPole && ranks % ranksPerPole !== 0) {
    throw flags.refuse(
      "ranks-per-pole",
      `choose a divisor of the ${ranks} ${communicator ? "ranks" : "workers"}`,
    );
  }
  return {
    // One worker would only add its start-up to the time of this thread.
    workers: workers === 1 ? 0 : workers ?? "auto",
    communicator,
    ranksPerPole,
    backend: flags.choice("backend", ["auto", "wasm", "native"]),
    ordering: flags.choice("ordering", [
      "auto",
      "nested-dissection",
      "minimum-degree",
      "band",
      "natural",
    ]),
    memoryLimit: memoryLimit(),
  };
}

/** Runs an action with a solver, whose workers end afterwards. */
export async function withSolver<T>(
  context: Context,
  action: (solver: Solver) => Promise<T>,
): Promise<T> {
  const solver = new (await import("@fermikit/density-matrix")).Solver(machineOptions(context));
  try {
    return await action(solver);
  } finally {
    solver.close();
  }
}

/** An environment variable, unless reading it would need a permission that we lack. */
export function environment(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) : undefined;
}

/** A warning for a process that an MPI launcher started as one of several, but that works alone. */
export function idleLauncherNotes(): string[] {
  const ranks = Number(environment("OMPI_COMM_WORLD_SIZE") ?? environment("PMI_SIZE"));
  return ranks > 1
    ? [`Each of the ${ranks} MPI ranks did the whole job: add --mpi to share it`]
    : [];
}

/** Most of the free memory, within a container's limit, shared among this machine's MPI ranks. */
export function memoryLimit(): number | undefined {
  const gigabytes = Number(environment("FERMIKIT_MEMORY_GB"));
  if (gigabytes > 0) return gigabytes * 1e9;
  if (Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" }).state !== "granted") {
    return undefined;
  }
  const { total, available } = Deno.systemMemoryInfo();
  const neighbours = Number(
    environment("OMPI_COMM_WORLD_LOCAL_SIZE") ?? environment("MPI_LOCALNRANKS") ?? 1,
  );
  return 0.9 * Math.min(Deno.build.os === "linux" ? available : total, containerLimit()) /
    neighbours;
}

function containerLimit(): number {
  const path = "/sys/fs/cgroup/memory.max";
  if (Deno.permissions.querySync({ name: "read", path }).state !== "granted") return Infinity;
  try {
    return Number(Deno.readTextFileSync(path)) || Infinity;
  } catch {
    return Infinity; // Not in a container, or not on Linux.
  }
}
