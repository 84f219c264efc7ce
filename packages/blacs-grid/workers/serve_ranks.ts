import { expose, transfer } from "comlink";
import { Endpoint } from "../messaging/_endpoint.ts";
import { Group } from "../messaging/_group.ts";
import { describeFailure, type Failure } from "../messaging/failure.ts";
import type { Communicator } from "../communicator.ts";
import type { Progress, RunControls } from "../progress.ts";
import { SharedMemoryTransport } from "./_shared_memory.ts";

/** What a program gets on each rank. Rank 0's progress reaches the caller. */
export interface RankContext extends RunControls {
  /** All workers of the pool. It stays the same from one run to the next. */
  readonly communicator: Communicator;
  /** Moves an array of the result to the caller instead of copying it. It is empty here afterwards. */
  readonly handOver: (array: ArrayBufferView) => void;
}

/** Programs by name. Inputs and results are plain data. */
export type RankPrograms = Record<string, (context: RankContext, input: never) => unknown>;

/** What a worker offers its pool. */
export interface RankService {
  join(memory: SharedArrayBuffer, rank: number, size: number): void;
  run(name: string, input: unknown): Promise<{ result?: unknown; failure?: Failure }>;
}

/** Makes the calling worker module a rank of a {@linkcode WorkerPool}. */
export function serveRanks(programs: RankPrograms): void {
  let endpoint: Endpoint, context: RankContext;
  const moving = new Set<ArrayBuffer>();
  const handOver = ({ buffer }: ArrayBufferView): void => {
    if (buffer instanceof ArrayBuffer) moving.add(buffer);
  };
  const service: RankService = {
    join(memory: SharedArrayBuffer, rank: number, size: number): void {
      endpoint = new Endpoint(new SharedMemoryTransport(memory, rank, size));
      const onProgress = (progress: Progress): void => {
        endpoint.checkPeers();
        if (rank === 0) (self as unknown as MessagePort).postMessage({ progress });
      };
      context = { communicator: new Group(endpoint), onProgress, handOver };
    },
    run: (name: string, input: unknown) =>
      endpoint.run(() => programs[name](context, input as never)).then(
        (result) => transfer({ result }, [...moving]),
        (error) => ({ failure: describeFailure(error) }),
      ).finally(() => moving.clear()),
  };
  expose(service);
}
