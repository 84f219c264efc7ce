import { overlapCondition, scaledOverlap } from "../checks/overlap.ts";
import {
  harmlessCondition,
  judgeOverlapCondition,
  MILD_CONDITION,
} from "../checks/overlap_verdict.ts";
import type { Count, CountSource } from "../search/counter.ts";
import type { Survey } from "../spectrum/survey.ts";
import type { LoadedSystem } from "./workspace.ts";

/** The count of one channel at one shift. */
export interface ChannelCount {
  readonly count: number;
  /** Not 0 if a level lies this close to the shift. */
  readonly nudge: number;
}

/** What is known of the condition number of an overlap. */
export interface Condition {
  readonly value: number;
  /** Whether that is only an upper bound. */
  readonly isBound: boolean;
}

/** The overlaps to be checked, and what is known from earlier calls. */
export interface OverlapDuty {
  readonly surveys: readonly Survey[];
  readonly tolerance: number;
  /** Whether poles will be fitted, which must know even a moderate condition number. */
  readonly isFitted?: boolean;
  /** By fingerprint. It is brought up to date. */
  readonly conditions: Map<number, Condition>;
}

/** The condition number below which an overlap need not be looked at more closely. */
function ignorable({ tolerance, isFitted }: OverlapDuty): number {
  return Math.min(harmlessCondition(tolerance), isFitted ? MILD_CONDITION : Infinity);
}

/**
 * Counts levels, with shifts and channels spread over the groups. The overlaps are checked along
 * with the first counts, where they fill groups that would be idle.
 */
export class LevelCounter implements CountSource {
  readonly capacity: number;
  readonly slots: number;
  /** Warnings about the overlaps. */
  readonly notes: string[] = [];
  /** The counts that a search expects to take, for reports of progress. */
  expected = 0;
  /** The largest condition number of an overlap, or an ignorable bound. The first count sets it. */
  condition = 1;
  readonly #system: LoadedSystem;
  #duty?: OverlapDuty;
  #done = 0;

  constructor(system: LoadedSystem, duty: OverlapDuty) {
    this.capacity = system.capacity;
    this.slots = Math.max(1, Math.floor(system.groups.count / system.channels.length));
    this.#system = system;
    this.#duty = duty;
  }

  /** One check for each distinct overlap that is not known to be harmless. */
  #overlapChecks(): { fingerprint: number; run: () => number }[] {
    if (!this.#duty) return [];
    const { surveys, conditions } = this.#duty, harmless = ignorable(this.#duty);
    const checks = new Map<number, () => number>();
    surveys.forEach(({ overlap: { floor, fingerprint, diagonal } }, c) => {
      const known = conditions.get(fingerprint);
      if (floor * harmless >= 1 || known && (!known.isBound || known.value <= harmless)) return;
      const { pencil, overlap } = this.#system.channels[c];
      const scaled = () => pencil.withMatrices(scaledOverlap(overlap!, diagonal));
      checks.set(fingerprint, () => overlapCondition(scaled(), harmless));
    });
    return [...checks].map(([fingerprint, run]) => ({ fingerprint, run }));
  }

  #judgeOverlaps(found: readonly (readonly [fingerprint: number, condition: number])[]): void {
    if (!this.#duty) return;
    const { surveys, tolerance, conditions } = this.#duty, harmless = ignorable(this.#duty);
    this.#duty = undefined;
    const present = new Set(surveys.map(({ overlap }) => overlap.fingerprint));
    for (const key of conditions.keys()) if (!present.has(key)) conditions.delete(key);
    for (const [fingerprint, value] of found) {
      conditions.set(fingerprint, { value, isBound: value === harmless });
    }
    for (const { value, isBound } of conditions.values()) {
      this.condition = Math.max(this.condition, isBound ? Math.min(value, harmless) : value);
    }
    this.notes.push(...judgeOverlapCondition(this.condition, tolerance));
  }

  /** The counts by shift and channel. With no shifts it only checks the overlaps. */
  countChannels(shifts: readonly number[]): ChannelCount[][] {
    const { groups, channels, controls } = this.#system;
    const checks = this.#overlapChecks();
    const end = this.#done + shifts.length;
    const total = Math.max(end, this.expected);
    const results = groups.share([0, checks.length + shifts.length * channels.length], 2, (k) => {
      if (k < checks.length) return [checks[k].run(), 0];
      const task = k - checks.length;
      const s = Math.floor(task / channels.length);
      const { count, onLevel, nudge } = channels[task % channels.length].pencil.inertia(shifts[s]);
      groups.report(controls, { stage: "inertia", done: this.#done + s + 1, total });
      return [count, onLevel ? nudge : 0];
    });
    this.#done = end;
    this.#judgeOverlaps(checks.map(({ fingerprint }, k) => [fingerprint, results[k][0]]));
    return shifts.map((_, s) =>
      channels.map((_, c) => {
        const [count, nudge] = results[checks.length + s * channels.length + c];
        return { count, nudge };
      })
    );
  }

  /** Σ weight · count over the channels. */
  weigh(counts: readonly ChannelCount[]): number {
    return counts.reduce((sum, { count }, c) => sum + this.#system.channels[c].weight * count, 0);
  }

  count(shifts: readonly number[]): Count[] {
    const { spinDegeneracy, size } = this.#system;
    return this.countChannels(shifts).map((counts, s) => ({
      shift: shifts[s],
      below: counts.every(({ count }) => count === size)
        ? this.capacity
        : spinDegeneracy * this.weigh(counts),
      nudge: counts.reduce((most, { nudge }) => Math.max(most, nudge), 0),
    }));
  }
}
