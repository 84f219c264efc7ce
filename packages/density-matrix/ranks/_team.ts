// The ranks behind a solver: this thread (alone or as one MPI rank), or workers.

import {
  type ErrorClass,
  type RunControls,
  serialCommunicator,
  WorkerPool,
} from "@fermikit/blacs-grid";
import { withHugePages } from "@fermikit/kernels/internal";
import { ConvergenceError } from "@fermikit/pexsi";
import { PivotError, SingularMatrixError } from "@fermikit/selinv";
import { type CsrMatrix, samePattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { SolverOptions } from "../options.ts";
import type { Channels } from "../problem/_channels.ts";
import { NoGapError, PurificationError } from "../purify/errors.ts";
import { type Query, RankSolver, type SolveReply, type SolveRequest } from "./_rank_solver.ts";
import { type Job, workerCount } from "./_worker_count.ts";
import type { Programs } from "./_worker.ts";

export interface Team {
  readonly size: number;
  /** Whether an abort or a crash has ended the workers. */
  readonly closed: boolean;
  solve(request: SolveRequest, controls: RunControls): Promise<SolveReply>;
  query(name: Query, system: Channels, argument: object, controls: RunControls): Promise<unknown>;
  close(): void;
}

const DEFAULT_MEMORY_LIMIT = 16e9;
const ERRORS: readonly ErrorClass[] = [
  ConvergenceError,
  NoGapError,
  PurificationError,
  PivotError,
  SingularMatrixError,
];

/** Starts the ranks that the options ask for. The first job tells whether workers are worth it. */
export async function startTeam(options: SolverOptions, job: Job): Promise<Team> {
  const { communicator, backend, ranksPerPole, ordering, memoryLimit = DEFAULT_MEMORY_LIMIT } =
    options;
  const workers = workerCount(options, job);
  const settings = {
    backend,
    ranksPerPole,
    ordering,
    memoryLimit: memoryLimit / Math.max(workers, 1),
  };
  if (workers === 0) {
    const solver = new RankSolver(communicator ?? serialCommunicator(), settings);
    return {
      size: communicator?.size ?? 1,
      closed: false,
      solve: (request, controls) => solver.solve(request, controls),
      query: (...call) => Promise.resolve().then(() => solver.query(...call)),
      close(): void {},
    };
  }

  const spawn = (): Worker =>
    new Worker(new URL("./_worker.ts", import.meta.url), { type: "module" });
  const pool = await WorkerPool.start<Programs>(spawn, workers, { errors: ERRORS });
  await pool.run("start", settings);
  return {
    size: workers,
    get closed(): boolean {
      return pool.closed;
    },
    solve: async (request, controls) =>
      (await pool.run("solve", { ...request, parts: inSharedMemory(request.parts) }, controls))[0]!,
    query: async (name, system, argument, controls) =>
      (await pool.run("query", { name, system: inSharedMemory([system])[0], argument }, controls))[
        0
      ],
    close: () => pool.close(),
  };
}

/** Copies the matrices once into memory that all workers read, with one copy of a common pattern. */
function inSharedMemory<T extends Channels>(systems: readonly T[]): T[] {
  const copies = new Map<CsrMatrix, CsrMatrix>();
  let last: CsrMatrix | undefined;
  const share = (matrix: CsrMatrix): CsrMatrix => {
    if (copies.has(matrix)) return copies.get(matrix)!;
    const { rowStarts, columnIndices } = last && samePattern(last, matrix) ? last : {
      rowStarts: sharedCopy(matrix.rowStarts),
      columnIndices: sharedCopy(matrix.columnIndices),
    };
    const { rows, columns, scalar } = matrix;
    copies.set(
      matrix,
      last = { rows, columns, scalar, rowStarts, columnIndices, values: sharedCopy(matrix.values) },
    );
    return last;
  };
  return systems.map((system) => ({
    ...system,
    channels: system.channels.map((channel) => ({
      ...channel,
      hamiltonian: share(channel.hamiltonian),
      overlap: channel.overlap && share(channel.overlap),
    })),
  }));
}

/** Small arrays are cheaper to clone than to give a shared buffer each. */
const LEAST_SHARED_BYTES = 2 ** 16;

function sharedCopy<T extends Int32Array | Float64Array>(array: T): T {
  if (array.byteLength < LEAST_SHARED_BYTES || array.buffer instanceof SharedArrayBuffer) {
    return array;
  }
  const Type = array.constructor as new (buffer: SharedArrayBuffer) => T;
  const copy = withHugePages(new Type(new SharedArrayBuffer(array.byteLength)));
  copy.set(array);
  return copy;
}
