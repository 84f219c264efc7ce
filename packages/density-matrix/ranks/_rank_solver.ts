import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import { loadKernels } from "@fermikit/kernels";
import { ConvergenceError, type MatrixName, PexsiSolver } from "@fermikit/pexsi";
import { type Analysis, analyze } from "@fermikit/selinv";
import { type CsrPattern, samePattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { chooseMethods } from "../methods/_choice.ts";
import type { MethodOptions, MethodResult } from "../methods/_method.ts";
import type { Method, SolveOptions, SolverOptions } from "../options.ts";
import { type Channels, patternOf } from "../problem/_channels.ts";
import type { FilledChannels } from "../problem/_filling.ts";

/** The solver's options as one rank needs them. */
export interface RankSettings extends Pick<SolverOptions, "backend" | "ranksPerPole" | "ordering"> {
  /** Bytes for this rank. */
  readonly memoryLimit: number;
}

export interface SolveRequest extends Pick<SolveOptions, "pexsi"> {
  /** One set of channels, or one for each spin at a fixed moment. */
  readonly parts: readonly FilledChannels[];
  readonly method: Method | "auto";
  readonly tolerance: number;
  readonly matrices: readonly MatrixName[];
}

export interface SolveReply {
  readonly parts: readonly MethodResult[];
  readonly method: Method;
  readonly reason: string;
  readonly analyses: number;
}

/** The questions about the spectrum that go straight to the pole solver. */
export type Query = "countLevels" | "spectralRange" | "bandEdges" | "dos" | "ldos";

interface Analyzed {
  readonly pattern: CsrPattern;
  readonly analysis: Analysis;
  readonly solver: PexsiSolver;
}

/** One rank's share of a solver, and what it keeps between calls. All calls are collective. */
export class RankSolver {
  readonly #communicator: Communicator;
  readonly #settings: RankSettings;
  #analyzed?: Analyzed;
  #analyses = 0;
  /** The last μ of each spin at a fixed moment. */
  #spinGuesses: number[] = [];

  constructor(communicator: Communicator, settings: RankSettings) {
    this.#communicator = communicator;
    // All ranks must come to the same decisions.
    this.#settings = {
      ...settings,
      memoryLimit: communicator.allReduceNumber(settings.memoryLimit, "min"),
    };
  }

  async solve(request: SolveRequest, { onProgress, signal }: RunControls): Promise<SolveReply> {
    const { parts, tolerance, matrices } = request, { backend, memoryLimit } = this.#settings;
    const options = {
      communicator: this.#communicator,
      backend,
      tolerance,
      matrices,
      onProgress,
      signal,
    };
    const before = this.#analyses, channels = parts.flatMap((part) => part.channels);
    let kept: Analyzed | undefined;
    const analyzed = (): Analyzed => kept ??= this.#analyze(patternOf(channels), options);
    const backendName = this.#communicator.broadcastValue(loadKernels(backend).name, 0);
    const choice = await chooseMethods(parts[0], {
      ...options,
      method: request.method,
      backendName,
      memoryLimit,
      analyzed,
    });

    let { reason } = choice;
    for (const [index, method] of choice.methods.entries()) {
      try {
        const results = method === "pexsi"
          ? this.#expandInPoles(request, analyzed().solver, options)
          : await solveParts(parts, method, options);
        return { parts: results, method, reason, analyses: this.#analyses - before };
      } catch (error) {
        if (index === choice.methods.length - 1 || !isMethodsOwnFailure(error)) throw error;
        reason = `${method} did not apply: ${error.message}`;
      }
    }
    throw new Error("Cannot solve: no method was chosen");
  }

  query(name: Query, system: Channels, argument: object, controls: RunControls): unknown {
    const { onProgress, signal } = controls,
      { solver } = this.#analyze(patternOf(system.channels), controls);
    return name === "countLevels"
      ? solver.countLevels(system, (argument as { shifts: number[] }).shifts, {
        onProgress,
        signal,
      })
      : solver[name](system as never, { ...argument, onProgress, signal } as never);
  }

  #expandInPoles(
    { parts, pexsi }: SolveRequest,
    solver: PexsiSolver,
    options: MethodOptions,
  ): MethodResult[] {
    const guesses = parts.length > 1 ? this.#spinGuesses : [];
    return parts.map((part, spin) => {
      const result = solver.solve(part, { ...options, guess: guesses[spin], ...pexsi, root: 0 });
      guesses[spin] = result.chemicalPotential;
      return result;
    });
  }

  #analyze(pattern: CsrPattern, { onProgress, signal }: RunControls): Analyzed {
    if (this.#analyzed && samePattern(this.#analyzed.pattern, pattern)) return this.#analyzed;
    const settings = this.#settings, communicator = this.#communicator;
    const ranksPerPole = typeof settings.ranksPerPole === "number" ? settings.ranksPerPole : 1;
    const analysis = analyze(pattern, {
      ordering: settings.ordering,
      ranksPerPole,
      communicator,
      onProgress,
      signal,
    });
    this.#analyses++;
    return this.#analyzed = {
      pattern,
      analysis,
      solver: new PexsiSolver({ ...settings, communicator, analysis }),
    };
  }
}

/** These two are loaded on demand, which keeps the start of the others short. */
async function solveParts(
  parts: readonly FilledChannels[],
  method: Exclude<Method, "pexsi">,
  options: MethodOptions,
): Promise<MethodResult[]> {
  const run = method === "purify"
    ? (await import("../methods/_purify.ts")).purify
    : (await import("../methods/diagonalize/_diagonalize.ts")).diagonalize;
  return parts.map((part) => run(part, options));
}

/** Failures that say nothing against the next method, such as a gap that is not there. */
function isMethodsOwnFailure(error: unknown): error is Error {
  return error instanceof ConvergenceError ||
    (error instanceof Error && ["NoGapError", "PurificationError"].includes(error.name));
}
