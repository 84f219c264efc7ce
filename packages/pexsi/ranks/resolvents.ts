import type { Complex } from "@fermikit/kernels";
import type { PackedMatrix, WeightedMatrix } from "@fermikit/selinv";
import { type CheckedInverse, checkedInverse } from "./_checked_inverse.ts";
import { agreed } from "./pole_groups.ts";
import type { LoadedSystem } from "./workspace.ts";

/** One weight for each pole, for each of several matrices. */
export type WeightTable = readonly (readonly Complex[])[];

/** What becomes of the inverses of a sweep. */
export interface SweepOptions {
  /** Keep as many as memory allows, for weights that are not known yet. */
  readonly keep?: boolean;
  /** The weights, if they are known: each inverse is added in at once and forgotten. */
  readonly weights?: WeightTable;
}

/** The inverses G = (H − zS)⁻¹ of all channels at a growing list of poles, over the groups. */
export class Resolvents {
  readonly poles: Complex[] = [];
  /** tr(G S), by pole and channel. */
  readonly traces: Complex[][] = [];
  /** |tr(G (H − zS)) / n − 1| by pole, at its worst channel: a sign of rounding errors. */
  readonly defects: number[] = [];
  readonly #system: LoadedSystem;
  /** By task: pole · channels + channel. */
  readonly #kept = new Map<number, PackedMatrix>();
  /** Inverses that are kept, in all groups together. */
  #keptInAll = 0;
  readonly #room: number;
  readonly #tolerance: number;
  /** This group's share of each matrix, by channel. */
  #sums?: PackedMatrix[][];
  #scratch?: PackedMatrix;
  #inversions = 0;
  #forgotten = 0;
  /** The largest defect that stricter pivots have left in this group. */
  #unavoidable = 0;

  /** The inverses are to be accurate to `tolerance`, relative to their norm. */
  constructor(system: LoadedSystem, tolerance: number) {
    const { groups, channels, spareBytes } = system;
    const entries = channels.reduce((most, { pencil }) => Math.max(most, pencil.entryCount), 1);
    const each = Math.max(0, Math.floor(spareBytes / (16 * entries)));
    this.#system = system;
    this.#tolerance = tolerance;
    this.#room = groups.count * groups.world.allReduceNumber(each, "min");
  }

  /** The selected inversions so far, per channel. */
  get inversions(): number {
    return Math.ceil(this.#inversions / this.#system.channels.length);
  }

  /** Those of them that were repeated for lack of memory. */
  get forgotten(): number {
    return Math.ceil(this.#forgotten / this.#system.channels.length);
  }

  #place(task: number): [pole: number, channel: number] {
    const { length } = this.#system.channels;
    return [Math.floor(task / length), task % length];
  }

  #invert(task: number, isKept: boolean): CheckedInverse {
    const { groups, channels, controls } = this.#system;
    const [j, c] = this.#place(task);
    const { pencil } = channels[c];
    const fits = !isKept && this.#scratch?.values.length === 2 * pencil.entryCount;
    const into = fits ? this.#scratch : undefined;
    const G = checkedInverse(pencil, this.poles[j], {
      into,
      tolerance: this.#tolerance,
      unavoidable: this.#unavoidable,
    });
    if (G.attempts > 1) this.#unavoidable = Math.max(this.#unavoidable, G.defect);
    if (isKept) this.#kept.set(task, G.matrix);
    else this.#scratch = G.matrix;
    const total = this.poles.length * channels.length;
    const done = Math.min(total, task - task % groups.count + groups.count);
    groups.report(controls, { stage: "poles", done, total });
    return G;
  }

  #zeroSums(weights: WeightTable): PackedMatrix[][] {
    return this.#system.channels.map(({ pencil }) => weights.map(() => pencil.hermitianPart([])));
  }

  #addIn(c: number, inverses: readonly [number, PackedMatrix][], weights: WeightTable): void {
    weights.forEach((row, m) => {
      const terms = inverses.map(([j, matrix]): WeightedMatrix => ({ weight: row[j], matrix }));
      this.#system.channels[c].pencil.hermitianPart(terms, this.#sums![c][m]);
    });
  }

  /** Inverts at more poles. */
  sweep(poles: readonly Complex[], { keep = false, weights }: SweepOptions = {}): void {
    const { groups, channels } = this.#system;
    const first = this.poles.length * channels.length;
    for (const pole of poles) this.poles.push(pole);
    const end = this.poles.length * channels.length;
    if (keep) this.#keptInAll = Math.min(end, this.#room);
    if (weights) this.#sums = this.#zeroSums(weights);

    const results = groups.share([first, end], 4, (task) => {
      const [j, c] = this.#place(task);
      const { matrix, trace, defect, attempts } = this.#invert(task, task < this.#keptInAll);
      if (weights) this.#addIn(c, [[j, matrix]], weights);
      return [trace.re, trace.im, defect, attempts];
    });
    this.#inversions += results.reduce((sum, result) => sum + result[3], 0);
    poles.forEach((_, j) => {
      const ofPole = results.slice(j * channels.length, (j + 1) * channels.length);
      this.traces.push(ofPole.map(([re, im]) => ({ re, im })));
      this.defects.push(ofPole.reduce((most, result) => Math.max(most, result[2]), 0));
    });
  }

  /** Re Σ w tr(G S) for each channel: the sum over its levels of the function that w fits. */
  sums(weights: readonly Complex[]): number[] {
    return this.#system.channels.map((_, c) =>
      weights.reduce((sum, w, j) => {
        const trace = this.traces[j][c];
        return sum + w.re * trace.re - w.im * trace.im;
      }, 0)
    );
  }

  /**
   * This group's share of the Hermitian part of Σ w G, by channel and row of the table. Inverses
   * that were neither kept nor added in during the sweep are computed again.
   */
  combine(weights: WeightTable): PackedMatrix[][] {
    if (this.#sums) return this.#sums;
    const { groups, channels } = this.#system;
    const end = weights.length > 0 ? this.poles.length * channels.length : 0;
    this.#sums = this.#zeroSums(weights);
    agreed(groups.world, () => {
      const byChannel = channels.map((): [number, PackedMatrix][] => []);
      for (const [task, G] of this.#kept) {
        const [j, c] = this.#place(task);
        byChannel[c].push([j, G]);
      }
      byChannel.forEach((inverses, c) => this.#addIn(c, inverses, weights));
      this.#kept.clear();
      for (let task = this.#keptInAll; task < end; task++) {
        const [j, c] = this.#place(task);
        if (groups.owns(task)) this.#addIn(c, [[j, this.#invert(task, false).matrix]], weights);
      }
    });
    this.#forgotten = Math.max(0, end - this.#keptInAll);
    this.#inversions += this.#forgotten;
    return this.#sums;
  }
}
