// Inside the rule every value is a flat array of this rank's complex entries.

import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import { copy, type DenseMatrix } from "@fermikit/dense-fm";
import type { IntegrandValue, SimpsonOptions } from "./types.ts";

/** Converts between one kind of value and flat arrays. */
export interface Flattening<T> {
  readonly communicator: Communicator;
  /** Real numbers in a flat array. */
  readonly length: number;
  readonly weights?: Float64Array;
  /** The entries, valid until the next call; none if the value is of another kind or size. */
  flatten(value: T): Float64Array | undefined;
  restore(entries: Float64Array): T;
}

/** The flattening for values like this one. */
export function flatteningOf<T extends IntegrandValue>(
  sample: T,
  options: SimpsonOptions,
): Flattening<T> {
  const { weights, communicator = serialCommunicator() } = options;
  if (isMatrix(sample)) {
    return ofMatrices(sample, weights) as Flattening<IntegrandValue> as Flattening<T>;
  }
  if (isMatrix(weights)) throw new RangeError(`Cannot weigh an array by a matrix: pass an array`);
  if (sample instanceof Float64Array) {
    const { length } = sample;
    const flatten = (value: T) =>
      value instanceof Float64Array && value.length === length ? value : undefined;
    return { communicator, length, weights, flatten, restore: (entries) => entries as T };
  }
  return {
    communicator,
    length: 2,
    weights,
    flatten: (value) =>
      typeof value === "object" && "re" in value ? Float64Array.of(value.re, value.im) : undefined,
    restore: ([re, im]) => ({ re, im }) as T,
  };
}

function isMatrix(value: unknown): value is DenseMatrix {
  return typeof value === "object" && value !== null && "grid" in value;
}

function ofMatrices(
  sample: DenseMatrix,
  weights: SimpsonOptions["weights"],
): Flattening<DenseMatrix> {
  const entriesOf = ({ local }: DenseMatrix, width: number): Float64Array =>
    local.data.subarray(0, width * local.rows * local.columns);
  const buffer = sample.like({ scalar: "complex", precision: "double" });
  const localWeights = weights && buffer.like({ scalar: "real" });
  if (localWeights) {
    if (!isMatrix(weights)) {
      throw new RangeError(`Cannot weigh a matrix by an array: pass a matrix`);
    }
    copy(weights, localWeights);
  }
  return {
    communicator: sample.grid.communicator,
    length: entriesOf(buffer, 2).length,
    weights: localWeights && entriesOf(localWeights, 1),
    flatten(value) {
      if (!isMatrix(value)) return undefined;
      copy(value, buffer);
      return entriesOf(buffer, 2);
    },
    restore(entries) {
      const matrix = buffer.like();
      matrix.local.data.set(entries);
      return matrix;
    },
  };
}
