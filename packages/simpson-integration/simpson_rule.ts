import { together } from "@fermikit/blacs-grid";
import type { Complex } from "@fermikit/kernels";
import {
  accumulate,
  estimateError,
  lengthOf,
  measureChanges,
  placeOfProbe,
  STEPS,
} from "./_interval.ts";
import type { Interval, Node } from "./_interval.ts";
import { type Settings, settingsOf } from "./_settings.ts";
import { type Flattening, flatteningOf } from "./_values.ts";
import { type Contour, joinContours, trace } from "./contour.ts";
import { IntegrationError } from "./integration_error.ts";
import type { Integral, IntegrandValue, SimpsonOptions } from "./types.ts";

/** A point to evaluate. Where segments meet, it is a node of each. */
interface Request {
  readonly z: Complex;
  readonly nodes: Node[];
}

/**
 * The adaptive rule step by step: ask for nodes, evaluate them in any way, hand the values back.
 * With matrices or a communicator, all ranks make the same calls and get the same nodes.
 *
 * @example Batches of at most 16 nodes, evaluated at the same time
 * ```ts
 * import type { Complex } from "@fermikit/kernels";
 * import { line, SimpsonRule } from "@fermikit/simpson-integration";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const evaluate = (z: Complex) => Promise.resolve({ re: Math.exp(z.re), im: 0 });
 * const rule = new SimpsonRule<Complex>(line(0, 3), { tolerance: 1e-10 });
 * while (!rule.converged) rule.addValues(await Promise.all(rule.nextNodes(16).map(evaluate)));
 * assertAlmostEquals(rule.result().value.re, Math.exp(3) - 1, 1e-10);
 * ```
 */
export class SimpsonRule<T extends IntegrandValue> {
  readonly #contour: Contour;
  readonly #options: SimpsonOptions;
  readonly #settings: Settings;
  /** Points that have not been handed out, and those whose values are awaited. */
  readonly #queue: Request[] = [];
  #awaited: Request[] = [];
  readonly #evaluated: Complex[] = [];
  /** Intervals that lack values, and those that may still be halved. */
  #incomplete: Interval[] = [];
  readonly #open: Interval[] = [];
  /** All that is left of the converged intervals. */
  readonly #closed = { sum: new Float64Array(0), error: 0, starts: [] as number[] };
  #flattening?: Flattening<T>;
  #bytesPerInterval = 0;

  /** Prepares ∫ f(z) dz along a contour. */
  constructor(contour: Contour, options: SimpsonOptions = {}) {
    this.#contour = joinContours([contour]);
    this.#options = options;
    const { mesh } = this.#settings = settingsOf(contour, options);
    const known = new Map<string, Request>();
    let last: Node | undefined;
    for (let k = 1; k < mesh.length; k++) {
      const segment = Math.floor(mesh[k - 1]), from = mesh[k - 1] - segment, to = mesh[k] - segment;
      const nodes = Array.from({ length: STEPS + 1 }, (_, step) => {
        if (step === 0 && last?.segment === segment) return last;
        return this.#request(segment, step < STEPS ? from + (to - from) * step / STEPS : to, known);
      });
      last = nodes[STEPS];
      this.#addInterval(nodes, undefined, known);
    }
  }

  /** The estimate of the error so far; infinite while an interval lacks values. */
  get error(): number {
    return this.#incomplete.length > 0 ? Infinity : this.#knownError();
  }

  /** Whether the error is within the tolerance. */
  get converged(): boolean {
    return this.error <= this.#settings.tolerance;
  }

  /** How many values have been handed back. */
  get evaluations(): number {
    return this.#evaluated.length;
  }

  /**
   * The next points to evaluate, from the worst intervals; none once the rule has converged. Until
   * their values are added, it returns the same points again.
   *
   * @param count The most points to return. Default: all that are known to be needed.
   */
  nextNodes(count: number = Infinity): Complex[] {
    if (!(count >= 1)) throw new RangeError(`Cannot hand out ${count} nodes: ask for at least one`);
    if (this.#awaited.length === 0) {
      while (this.#queue.length < count && this.#knownError() > this.#settings.tolerance) {
        this.#halve(this.#takeInterval());
      }
      this.#awaited = this.#queue.splice(0, count);
    }
    return this.#awaited.map(({ z }) => ({ ...z }));
  }

  /** Takes the integrand's values at the last points handed out, in their order, and copies them. */
  addValues(values: readonly T[]): void {
    if (values.length !== this.#awaited.length) {
      throw new RangeError(
        `Cannot add ${values.length} values: pass one for each of the ${this.#awaited.length} ` +
          `points from nextNodes()`,
      );
    }
    if (values.length === 0) return;
    const flattening = this.#flattening ??= this.#adopt(values[0]);
    // Flattening a matrix is collective, so a rank that fails must keep up with the others.
    const failures: unknown[] = [];
    values.forEach((value, k) => {
      const entries = flattening.flatten(value);
      try {
        this.#store(k, entries);
      } catch (error) {
        failures.push(error);
      }
    });
    together(flattening.communicator, () => {
      if (failures.length > 0) throw failures[0];
    }, { errors: [IntegrationError] });
    for (const { z } of this.#awaited.splice(0)) this.#evaluated.push(z);
    const isComplete = ({ nodes, probe }: Interval): boolean =>
      [...nodes, probe].every(({ value }) => value);
    this.#judge(this.#incomplete.filter(isComplete), flattening);
    this.#incomplete = this.#incomplete.filter((interval) => !isComplete(interval));
  }

  /** The integral, once the rule has converged. */
  result(): Integral<T> {
    if (!this.converged) {
      throw new RangeError(`Cannot give the integral yet: add values until "converged" is true`);
    }
    const sum = this.#closed.sum.slice();
    for (const interval of this.#open) accumulate(interval, sum);
    const ends = [...this.#closed.starts, ...this.#open.map(startOf), this.#contour.length];
    return {
      value: this.#flattening!.restore(sum),
      error: this.error,
      nodes: [...this.#evaluated],
      mesh: Float64Array.from(ends).sort(),
    };
  }

  #knownError(): number {
    return this.#open.reduce((sum, { error }) => sum + error, this.#closed.error);
  }

  #request(segment: number, t: number, known?: Map<string, Request>): Node {
    const node = { segment, t }, { z } = trace(this.#contour[segment], t), key = `${z.re} ${z.im}`;
    const request = known?.get(key) ?? { z, nodes: [] };
    if (request.nodes.push(node) === 1) this.#queue.push(request);
    known?.set(key, request);
    return node;
  }

  #adopt(sample: T): Flattening<T> {
    const flattening = flatteningOf(sample, this.#options);
    const { communicator, length, weights } = flattening;
    together(communicator, () => {
      if (length % 2 !== 0) {
        throw new RangeError(`Cannot integrate ${length} numbers: pass pairs of re and im`);
      }
      if (
        weights && !(2 * weights.length === length && weights.every((w) => w >= 0 && w < Infinity))
      ) {
        throw new RangeError(`Cannot use the weights: pass ${length / 2} finite numbers from 0`);
      }
    });
    this.#closed.sum = new Float64Array(length);
    this.#bytesPerInterval = (STEPS + 1) * communicator.allReduceNumber(8 * length, "max");
    return flattening;
  }

  #store(index: number, f: Float64Array | undefined): void {
    if (!f) {
      throw new RangeError(
        "Cannot integrate this value: return { re, im }, a Float64Array or a DenseMatrix, " +
          "of one kind and size at all nodes",
      );
    }
    for (const node of this.#awaited[index].nodes) {
      const { re, im } = trace(this.#contour[node.segment], node.t).slope;
      const value = new Float64Array(f.length);
      let poison = 0;
      for (let k = 0; k < f.length; k += 2) {
        value[k] = f[k] * re - f[k + 1] * im;
        value[k + 1] = f[k] * im + f[k + 1] * re;
        poison += 0 * value[k] + 0 * value[k + 1];
      }
      if (poison !== 0) {
        throw this.#failure("not-finite", node, "the integrand is not finite, move the contour");
      }
      node.value = value;
    }
  }

  /** Estimates the errors of complete intervals, and closes those within their share. */
  #judge(intervals: readonly Interval[], { communicator, weights }: Flattening<T>): void {
    const { tolerance, norm, maxEvaluations } = this.#settings;
    const changes = Float64Array.from(intervals.flatMap((i) => measureChanges(i, norm, weights)));
    communicator.allReduce(changes, norm);
    intervals.forEach((interval, k) => {
      const error = interval.error = estimateError(changes.subarray(3 * k, 3 * k + 3));
      if (!(error < Infinity)) {
        throw this.#failure("not-finite", interval.nodes[4], "the integrand overflows, scale it");
      }
      // The shares add up to at most 3/4. The second lets intervals around a jump close too.
      const share = lengthOf(interval) / this.#contour.length / 2 + STEPS / maxEvaluations / 4;
      if (error > share * tolerance) return void this.#open.push(interval);
      accumulate(interval, this.#closed.sum);
      this.#closed.error += error;
      this.#closed.starts.push(startOf(interval));
    });
  }

  #takeInterval(): Interval {
    const open = this.#open.sort((a, b) => a.error - b.error);
    const { maxEvaluations, memory, tolerance } = this.#settings;
    if (this.evaluations + this.#queue.length + STEPS + 1 > maxEvaluations) {
      throw this.#failure(
        "evaluation-limit",
        open.at(-1)!.nodes[4],
        `after ${this.evaluations} evaluations the error is ${this.#knownError().toPrecision(2)} ` +
          `and largest here, raise "maxEvaluations" or the tolerance of ${tolerance}`,
      );
    }
    const bytes = (open.length + this.#incomplete.length) * this.#bytesPerInterval;
    return bytes > memory ? open.shift()! : open.pop()!;
  }

  #halve(interval: Interval): void {
    const old = interval.nodes, { segment, t } = old[4], step = lengthOf(interval) / STEPS / 2;
    const { z, slope } = trace(this.#contour[segment], t);
    // The new nodes must differ from the old ones, both as points and as places in the mesh.
    const blur = Math.max(segment + t, Math.hypot(z.re, z.im) / Math.hypot(slope.re, slope.im));
    if (step < Math.max(2 * Number.EPSILON * blur, 2 ** -200)) {
      this.#open.push(interval);
      const remedy = "move the contour or raise the tolerance";
      throw this.#failure(
        "singularity",
        old[4],
        `the integrand is too steep to resolve, ${remedy}`,
      );
    }
    const nodes = old.flatMap((node, k) =>
      k < STEPS ? [node, this.#request(segment, node.t + step)] : [node]
    );
    this.#addInterval(nodes.slice(0, STEPS + 1), interval.probe);
    this.#addInterval(nodes.slice(STEPS), interval.probe);
  }

  #addInterval(nodes: Node[], inherited?: Node, known?: Map<string, Request>): void {
    const [first] = nodes, t = placeOfProbe(first.t, nodes[STEPS].t);
    const probe = t === undefined
      ? first
      : t === inherited?.t
      ? inherited
      : this.#request(first.segment, t, known);
    this.#incomplete.push({ nodes, probe, error: Infinity });
  }

  #failure(reason: IntegrationError["reason"], { segment, t }: Node, detail: string): Error {
    const point = trace(this.#contour[segment], t).z;
    return new IntegrationError({ reason, point, segment }, detail);
  }
}

function startOf({ nodes: [{ segment, t }] }: Interval): number {
  return segment + t;
}
