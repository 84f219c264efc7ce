/**
 * PEXSI on distributed block-sparse matrices, as CP2K uses it. It is an entry point of its own so
 * that the main one loads none of the block-sparse code.
 *
 * @module
 */
import { addToDiagonal, type BlockMatrix, CsrMapping } from "@fermikit/sparse-dbcsr-csr";
import type { DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { PexsiSolver } from "./pexsi_solver.ts";
import type {
  ChannelResult,
  PexsiOptions,
  PexsiProblem,
  PexsiResult,
  PexsiSolverOptions,
  System,
} from "./types.ts";

/**
 * A solver that takes and returns block-sparse matrices. The mapping to rows is built once, from a
 * template, and reused like the analysis.
 *
 * @example
 * ```ts
 * import { BlockPexsiSolver } from "@fermikit/pexsi/blocks";
 * import { BlockLayout, blocksFromCsr, csrFromDense, trace } from "@fermikit/sparse-dbcsr-csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const csr = csrFromDense([[0, -1, 0], [-1, 0, -1], [0, -1, 0]]);
 * const hamiltonian = blocksFromCsr(csr, new BlockLayout([2, 1]), { symmetry: "symmetric" });
 *
 * const solver = new BlockPexsiSolver(hamiltonian);
 * const { channels } = solver.solve({ channels: [{ hamiltonian }], electrons: 2, kT: 0.01 });
 * assertAlmostEquals(trace(channels[0].density!).re, 2, 1e-7);
 * ```
 */
export class BlockPexsiSolver {
  /** The solver underneath, for counts and spectra of a system from {@linkcode toRows}. */
  readonly solver: PexsiSolver;
  readonly #mapping: CsrMapping;

  /**
   * Collective on the template's grid, whose ranks are the solver's.
   *
   * @param template Has every block of every Hamiltonian and overlap, as `add(H, S)` does. Results
   * have its layout, symmetry and blocks, and those on the diagonal.
   */
  constructor(template: BlockMatrix, options: Omit<PexsiSolverOptions, "communicator"> = {}) {
    this.#mapping = new CsrMapping(addToDiagonal(template, 0));
    this.solver = new PexsiSolver({ ...options, communicator: template.layout.grid.communicator });
  }

  /** The system with its matrices spread by rows. Collective. */
  toRows(system: System<BlockMatrix>): System<DistributedCsr> {
    const channels = system.channels.map(({ hamiltonian, overlap, weight }) => ({
      hamiltonian: this.#mapping.toCsr(hamiltonian),
      overlap: overlap && this.#mapping.toCsr(overlap),
      weight,
    }));
    return { channels, spinDegeneracy: system.spinDegeneracy };
  }

  /** As {@linkcode PexsiSolver.solve}. Collective. */
  solve(problem: PexsiProblem<BlockMatrix>, options: PexsiOptions = {}): PexsiResult<BlockMatrix> {
    const result = this.solver.solve({ ...problem, ...this.toRows(problem) }, options);
    const channels = result.channels.map(
      ({ electrons, ...matrices }): ChannelResult<BlockMatrix> => {
        const inBlocks = Object.entries(matrices)
          .map(([name, matrix]) => [name, this.#mapping.toBlocks(matrix)]);
        return { electrons, ...Object.fromEntries(inBlocks) };
      },
    );
    return { ...result, channels };
  }
}
