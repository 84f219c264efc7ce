import { type Endpoint, type Remote, wrap } from "comlink";
import { checkInteger } from "../_checks.ts";
import { type ErrorOptions, reviveFailure } from "../messaging/failure.ts";
import type { RunControls } from "../progress.ts";
import { allocateSharedMemory } from "./_shared_memory.ts";
import type { RankPrograms, RankService } from "./serve_ranks.ts";

/** Past this the rings between all pairs take over a gigabyte; MPI is the tool there. */
const MOST_WORKERS = 256;

/**
 * Workers that run programs as the ranks of one communicator. Comlink steers them; what they send
 * each other goes through shared memory. A program's error leaves the pool usable.
 *
 * @example
 * ```ts
 * import { type RankContext, WorkerPool } from "@fermikit/blacs-grid";
 * import { assertEquals } from "@std/assert";
 *
 * // Usually a file of its own: new URL("./worker.ts", import.meta.url)
 * const source = `
 *   import { serveRanks } from "${import.meta.resolve("@fermikit/blacs-grid")}";
 *   serveRanks({ sum: ({ communicator }, x) => communicator.allReduceNumber(x, "sum") });`;
 * const url = `data:text/javascript,${encodeURIComponent(source)}`;
 *
 * type Programs = { sum(context: RankContext, x: number): number };
 * const pool = await WorkerPool.start<Programs>(() => new Worker(url, { type: "module" }), 2);
 * assertEquals(await pool.runEach("sum", [1, 2]), [3, 3]);
 * pool.close();
 * ```
 */
export class WorkerPool<Programs extends RankPrograms> {
  readonly #workers: Worker[] = [];
  readonly #services: Remote<RankService>[] = [];
  readonly #options: ErrorOptions;
  /** Aborts when the pool ends, with the reason. */
  readonly #life = new AbortController();
  #controls: RunControls = {};
  #lastRun: Promise<unknown> = Promise.resolve();

  private constructor(options: ErrorOptions) {
    this.#options = options;
  }

  /** Starts `size` workers, at most 256, of a module that calls {@linkcode serveRanks}. */
  static async start<Programs extends RankPrograms>(
    spawn: () => Worker,
    size: number,
    options: ErrorOptions = {},
  ): Promise<WorkerPool<Programs>> {
    checkInteger("the number of workers", size, 1, MOST_WORKERS);
    if (typeof Worker === "undefined" || typeof SharedArrayBuffer === "undefined") {
      throw new RangeError(
        "Cannot start workers: Worker or SharedArrayBuffer is missing, " +
          "use Deno or a cross-origin isolated page, or run without workers",
      );
    }
    const pool = new WorkerPool<Programs>(options), memory = allocateSharedMemory(size);
    await pool.#whileAlive(() => {
      for (let rank = 0; rank < size; rank++) pool.#adopt(spawn());
      return pool.#services.map((service, rank) => service.join(memory, rank, size));
    });
    return pool;
  }

  /** The number of workers. */
  get size(): number {
    return this.#workers.length;
  }

  /** Whether the workers have ended, by `close`, an abort or a crash. */
  get closed(): boolean {
    return this.#life.signal.aborted;
  }

  /** Runs a program with the same input on all ranks, and returns their results by rank. */
  run<Name extends keyof Programs & string>(
    name: Name,
    input: Parameters<Programs[Name]>[1],
    controls?: RunControls,
  ): Promise<Awaited<ReturnType<Programs[Name]>>[]> {
    return this.runEach(name, this.#workers.map(() => input), controls);
  }

  /** Runs a program with an input for each rank. Runs take turns; an abort closes the pool. */
  runEach<Name extends keyof Programs & string>(
    name: Name,
    inputs: readonly Parameters<Programs[Name]>[1][],
    controls: RunControls = {},
  ): Promise<Awaited<ReturnType<Programs[Name]>>[]> {
    const run = this.#lastRun.then(() => this.#run(name, inputs, controls));
    this.#lastRun = run.catch(() => {});
    return run as Promise<Awaited<ReturnType<Programs[Name]>>[]>;
  }

  /** Ends the workers at once. */
  close(): void {
    this.#end(new Error("Cannot run: the pool is closed, start another"));
  }

  async #run(name: string, inputs: readonly unknown[], controls: RunControls): Promise<unknown[]> {
    checkInteger("the number of inputs", inputs.length, this.size, this.size);
    const { signal } = controls, abort = (): void => this.#end(signal!.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    this.#controls = controls;
    const outcomes = await this.#whileAlive(() =>
      this.#services.map((service, rank) => service.run(name, inputs[rank]))
    ).finally(() => signal?.removeEventListener("abort", abort));
    const { failure } = outcomes[0];
    if (failure) throw reviveFailure(failure, this.#options);
    return outcomes.map(({ result }) => result);
  }

  /** Awaits calls to the workers. One that breaks would leave the rest waiting, so all end. */
  async #whileAlive<T>(calls: () => Promise<T>[]): Promise<T[]> {
    const { signal } = this.#life;
    signal.throwIfAborted();
    let onEnd = (): void => {};
    try {
      return await new Promise((resolve, reject) => {
        signal.addEventListener("abort", onEnd = () => reject(signal.reason));
        Promise.all(calls()).then(resolve, reject);
      });
    } catch (error) {
      this.#end(error);
      throw error;
    } finally {
      signal.removeEventListener("abort", onEnd);
    }
  }

  #adopt(worker: Worker): void {
    this.#workers.push(worker);
    this.#services.push(wrap<RankService>(worker as unknown as Endpoint));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.#end(new Error(`A worker stopped: ${event.message ?? "its module did not load"}`));
    });
    worker.addEventListener("message", ({ data }) => {
      try {
        if (data?.progress) this.#controls.onProgress?.(data.progress);
      } catch (error) {
        this.#end(error);
      }
    });
  }

  #end(reason: unknown): void {
    for (const worker of this.#workers) worker.terminate();
    this.#life.abort(reason);
  }
}
