import { type Communicator, type RunControls, serialCommunicator } from "@fermikit/blacs-grid";
import { type Kernels, loadKernels } from "@fermikit/kernels";
import { type Analysis, analyze, Pencil } from "@fermikit/selinv";
import { pencilPattern } from "@fermikit/selinv/internal";
import { type CsrPattern, samePattern, unionPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { checkCount, checkNumber } from "../checks/request.ts";
import { checkSystem, isDistributed, localPart } from "../checks/system.ts";
import type { Channel, PexsiMatrix, PexsiSolverOptions, System } from "../types.ts";
import { checkMemory, DEFAULT_MEMORY, planMemory } from "./memory_plan.ts";
import { agreed, PoleGroups } from "./pole_groups.ts";

/** A system whose channels are ready to be factored by every group. */
export interface LoadedSystem {
  readonly groups: PoleGroups;
  readonly kernels: Kernels;
  readonly size: number;
  readonly spinDegeneracy: number;
  /** The electrons that all levels hold. */
  readonly capacity: number;
  readonly channels: readonly LoadedChannel[];
  /** Bytes per rank that are free for keeping inverses. */
  readonly spareBytes: number;
  /** 1 if the pattern had to be analyzed. */
  readonly analyses: number;
  readonly controls: RunControls;
}

/** One channel of a loaded system. */
export interface LoadedChannel {
  /** As the caller gave it. */
  readonly given: Channel<PexsiMatrix>;
  /** The overlap as this group holds it. */
  readonly overlap?: PexsiMatrix;
  readonly pencil: Pencil;
  readonly weight: number;
}

/** What outlives a call: the analysis of the last pattern, the groups and the factor's memory. */
export class Workspace {
  readonly world: Communicator;
  readonly kernels: Kernels;
  readonly #options: PexsiSolverOptions;
  #known?: { pattern: CsrPattern; analysis: Analysis };
  #groups?: PoleGroups;
  #pencil?: Pencil;

  constructor(options: PexsiSolverOptions) {
    const { communicator = serialCommunicator(), ranksPerPole = "auto", memoryLimit } = options;
    if (memoryLimit !== Infinity) checkNumber("memoryLimit", memoryLimit, "positive");
    if (ranksPerPole !== "auto") {
      checkCount("ranksPerPole", ranksPerPole);
      if (communicator.size % ranksPerPole !== 0) {
        throw new RangeError(
          `Cannot put ${ranksPerPole} ranks on a pole: there are ${communicator.size} in all, ` +
            `give a divisor of that`,
        );
      }
    }
    this.world = communicator;
    this.kernels = agreed(communicator, () => loadKernels(options.backend));
    this.#options = options;
  }

  #analyze(pattern: CsrPattern, controls: RunControls): { analysis: Analysis; analyses: number } {
    if (this.#known && samePattern(this.#known.pattern, pattern)) {
      return { analysis: this.#known.analysis, analyses: 0 };
    }
    const { ordering, ranksPerPole } = this.#options;
    const given = this.#known ? undefined : this.#options.analysis;
    this.#pencil = undefined;
    const analysis = given ?? analyze(pattern, {
      ...controls,
      ordering,
      communicator: this.world,
      ranksPerPole: ranksPerPole === "auto" ? 1 : ranksPerPole,
    });
    this.#known = { pattern, analysis };
    return { analysis, analyses: given ? 0 : 1 };
  }

  /** Checks a system and builds its pencils. Collective. */
  load(system: System<PexsiMatrix>, { onProgress, signal }: RunControls): LoadedSystem {
    const { world, kernels } = this;
    const { memoryLimit, ranksPerPole, backend } = this.#options;
    const controls = { onProgress, signal };
    agreed(world, () => signal?.throwIfAborted());
    const { size, spinDegeneracy, capacity } = agreed(world, () => checkSystem(system, world));
    const patterns = system.channels.map((channel) => pencilPattern(channel));
    const pattern = unionPattern(patterns);
    const { analysis, analyses } = this.#analyze(pattern, controls);

    const isComplex = system.channels.some(({ hamiltonian, overlap = hamiltonian }) =>
      [hamiltonian, overlap].some((matrix) => localPart(matrix).scalar === "complex")
    );
    const plan = planMemory({
      analysis,
      scalar: isComplex ? "complex" : "real",
      channels: patterns.length,
      entries: pattern.columnIndices.length,
    }, { ranks: world.size, ranksPerPole, memoryLimit });
    checkMemory(plan, memoryLimit);
    if (this.#groups?.ranksPerPole !== plan.ranksPerPole) {
      this.#groups = new PoleGroups(world, plan.ranksPerPole);
      this.#pencil = undefined;
    }
    const groups = this.#groups;

    const pencilOptions = { communicator: groups.within, backend, analysis };
    if (!this.#pencil && !samePattern(patterns[0], pattern)) {
      const values = new Float64Array(pattern.columnIndices.length);
      const hamiltonian = { ...pattern, scalar: "real", values } as const;
      this.#pencil = new Pencil({ hamiltonian }, pencilOptions);
    }
    const inGroups = (matrix: PexsiMatrix) =>
      isDistributed(matrix) ? groups.toGroups(matrix) : matrix;
    const channels = system.channels.map((given) => {
      const hamiltonian = inGroups(given.hamiltonian);
      const overlap = given.overlap && inGroups(given.overlap);
      const pencil = this.#pencil?.withMatrices({ hamiltonian, overlap }) ??
        new Pencil({ hamiltonian, overlap }, pencilOptions);
      this.#pencil = pencil;
      return { given, overlap, pencil, weight: given.weight ?? 1 };
    });
    const spareBytes = (memoryLimit ?? DEFAULT_MEMORY) - plan.bytes;
    const shape = { size, spinDegeneracy, capacity };
    return { ...shape, groups, kernels, channels, spareBytes, analyses, controls };
  }
}
