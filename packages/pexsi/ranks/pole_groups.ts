import { type Communicator, type Progress, type RunControls, together } from "@fermikit/blacs-grid";
import { PivotError, SingularMatrixError } from "@fermikit/selinv";
import { type DistributedCsr, redistributeCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { ConvergenceError } from "../convergence_error.ts";

const ERRORS = [ConvergenceError, PivotError, SingularMatrixError];

/** Runs a step that may fail on some ranks only; all then throw the same error. */
export function agreed<T>(communicator: Communicator, action: () => T): T {
  return together(communicator, action, { errors: ERRORS });
}

/** The ranks, cut into groups of neighbors that each work on one shift at a time. */
export class PoleGroups {
  /** The number of groups. */
  readonly count: number;
  /** This rank's group. */
  readonly index: number;
  /** The ranks of this group. */
  readonly within: Communicator;
  /** The ranks that have this rank's place in their groups. */
  readonly across: Communicator;

  constructor(readonly world: Communicator, readonly ranksPerPole: number) {
    this.count = world.size / ranksPerPole;
    this.index = Math.floor(world.rank / ranksPerPole);
    this.within = world.split(this.index);
    this.across = world.split(world.rank % ranksPerPole);
  }

  /**
   * Does a step on one rank and gives all its result. Fits are made this way: they are ill-posed,
   * so ranks that round differently would get equally good weights that must not be mixed.
   */
  once<T>(step: () => T): T {
    const { world } = this;
    return world.broadcastValue(agreed(world, () => world.rank === 0 ? step() : undefined), 0);
  }

  /** Reports progress and heeds the signal. The ranks of a group stop together or not at all. */
  report({ onProgress, signal }: RunControls, progress: Progress): void {
    agreed(this.within, () => {
      onProgress?.(progress);
      signal?.throwIfAborted();
    });
  }

  /** Whether this group does a task. Tasks are dealt in turn. */
  owns(task: number): boolean {
    return task % this.count === this.index;
  }

  /**
   * Does the tasks from `first` up to `end`, each on its group, and gives all ranks the `width`
   * numbers that each returns.
   */
  share(
    [first, end]: readonly [number, number],
    width: number,
    task: (index: number) => readonly number[],
  ): Float64Array[] {
    const results = new Float64Array((end - first) * width);
    agreed(this.world, () => {
      for (let k = first; k < end; k++) {
        if (this.owns(k)) results.set(task(k), (k - first) * width);
      }
    });
    this.across.allReduce(results, "sum");
    return Array.from({ length: end - first }, (_, k) => results.slice(k * width, (k + 1) * width));
  }

  /** Row offsets over all ranks that leave every row to the first group. */
  #inFirstGroup(rows: number): Int32Array {
    return new Int32Array(this.world.size + 1).map((_, rank) =>
      Math.floor(Math.min(rank / this.ranksPerPole, 1) * rows)
    );
  }

  /** The row offsets of a matrix that is spread over one group. */
  rowOffsets(rows: number): Int32Array {
    return this.#inFirstGroup(rows).slice(0, this.ranksPerPole + 1);
  }

  /** A copy for each group of a matrix that is spread over all ranks. */
  toGroups(matrix: DistributedCsr): DistributedCsr {
    const rows = matrix.local.columns;
    const { local } = redistributeCsr(matrix, this.#inFirstGroup(rows));
    return {
      communicator: this.within,
      rowOffsets: this.rowOffsets(rows),
      local: this.across.broadcastValue(local, 0),
    };
  }

  /** Spreads over all ranks the rows that the first group has; the others pass no rows. */
  fromFirstGroup(local: DistributedCsr["local"], rowOffsets: Int32Array): DistributedCsr {
    const held = { communicator: this.world, rowOffsets: this.#inFirstGroup(local.columns), local };
    return redistributeCsr(held, rowOffsets);
  }
}
