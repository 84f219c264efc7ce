// Moves values between the ranks that hold the rows of a pattern and those that list its entries.

import type { Communicator } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { CsrPattern, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { mirrorEntries } from "../layout/_entries.ts";
import { countBelow } from "../layout/_link.ts";

/** The values of the listed entries of a matrix that fills the pattern. Collective. */
export function fetchEntries(
  matrix: DistributedCsr,
  pattern: CsrPattern,
  entries: Int32Array,
): Float64Array {
  const { communicator, local } = matrix, width = scalarWidth(local.scalar);
  if (communicator.size === 1) return pick(local.values, entries, width);
  const { slots, asked } = route(matrix, pattern, entries);
  const answers = communicator.allToAll(asked.map((list) => pick(local.values, list, width)));
  const values = largeArray(Float64Array, width * entries.length);
  answers.forEach((answer, rank) => place(values, slots[rank], answer, width));
  return values;
}

/** Sets the listed entries of a matrix that fills the pattern. Collective. */
export function deliverEntries(
  matrix: DistributedCsr,
  pattern: CsrPattern,
  entries: Int32Array,
  values: Float64Array,
): void {
  const { communicator, local } = matrix, width = scalarWidth(local.scalar);
  if (communicator.size === 1) return place(local.values, entries, values, width);
  const { slots, asked } = route(matrix, pattern, entries);
  const parts = communicator.allToAll(slots.map((list) => pick(values, list, width)));
  parts.forEach((part, rank) => place(local.values, asked[rank], part, width));
}

/**
 * The mirror images of this rank's entries of a matrix that fills a symmetric pattern: that of
 * entry k is entry `at[k]` of `values`. Collective.
 */
export function mirrorImages(
  matrix: DistributedCsr,
  pattern: CsrPattern,
): { values: Float64Array; at: Int32Array } {
  const { rowOffsets, communicator: { rank, size } } = matrix, mirrors = mirrorEntries(pattern);
  if (size === 1) return { values: matrix.local.values, at: mirrors };
  const [start, end] = [rank, rank + 1].map((r) => pattern.rowStarts[rowOffsets[r]]);
  const at = largeArray(Int32Array, end - start);
  for (let k = 0; k < at.length; k++) at[k] = k;
  return { values: fetchEntries(matrix, pattern, mirrors.subarray(start, end)), at };
}

/** By rank: which items of my list lie there, and which of my values it lists. */
function route(
  { communicator, rowOffsets }: { communicator: Communicator; rowOffsets: Int32Array },
  pattern: CsrPattern,
  entries: Int32Array,
): { slots: Int32Array[]; asked: Int32Array[] } {
  const bounds = rowOffsets.map((row) => pattern.rowStarts[row]);
  const ranks = largeArray(Int32Array, entries.length), counts = new Int32Array(communicator.size);
  for (let e = 0, rank = 0; e < entries.length; e++) {
    const entry = entries[e];
    if (entry < bounds[rank] || entry >= bounds[rank + 1]) rank = countBelow(bounds, entry + 1) - 1;
    counts[ranks[e] = rank]++;
  }
  const slots = Array.from(counts, (count) => largeArray(Int32Array, count));
  const requests = Array.from(counts, (count) => largeArray(Int32Array, count));
  for (let e = entries.length - 1; e >= 0; e--) {
    const rank = ranks[e], k = --counts[rank];
    slots[rank][k] = e;
    requests[rank][k] = entries[e] - bounds[rank];
  }
  return { slots, asked: communicator.allToAll(requests) };
}

/** The listed entries, of `width` numbers each. */
export function pick(values: Float64Array, entries: Int32Array, width: number): Float64Array {
  const picked = largeArray(Float64Array, width * entries.length);
  for (let e = 0; e < entries.length; e++) {
    picked[width * e] = values[width * entries[e]];
    if (width === 2) picked[2 * e + 1] = values[2 * entries[e] + 1];
  }
  return picked;
}

function place(
  values: Float64Array,
  entries: Int32Array,
  given: Float64Array,
  width: number,
): void {
  for (let e = 0; e < entries.length; e++) {
    values[width * entries[e]] = given[width * e];
    if (width === 2) values[2 * entries[e] + 1] = given[2 * e + 1];
  }
}
