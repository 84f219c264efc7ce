import type { Axis, Front, Link } from "./_types.ts";

const CHUNK = 1 << 14;
/** Runs that are shorter on average are handled entry by entry. */
const LONG_RUN = 24;

/** Hands out short arrays from long ones, which is much quicker than allocating each. */
export class IndexPool {
  #chunk = new Int32Array(0);
  #used = 0;

  take(length: number): Int32Array {
    if (this.#used + length > this.#chunk.length) {
      this.#chunk = new Int32Array(Math.max(CHUNK, length));
      this.#used = 0;
    }
    return this.#chunk.subarray(this.#used, this.#used += length);
  }
}

/** Finds the given variables, which rise, among the rows and columns of a front. */
export function linkTo(front: Front, rows: Int32Array, columns: Int32Array, pool: IndexPool): Link {
  const targets = positions(columns, front.columns.indices, pool);
  const same = rows === columns && front.rows === front.columns;
  const places = same ? targets : positions(rows, front.rows.indices, pool);
  let count = 0;
  for (let i = 0; i < places.length; i++) if (i === 0 || places[i] !== places[i - 1] + 1) count++;
  if (places.length < LONG_RUN * count) return { rows, columns, places, runs: undefined, targets };
  const runs = pool.take(2 * count);
  for (let i = 0, r = -2; i < places.length; i++) {
    if (i === 0 || places[i] !== places[i - 1] + 1) runs[r += 2] = places[i];
    runs[r + 1]++;
  }
  return { rows, columns, places, runs, targets };
}

function positions(wanted: Int32Array, all: Int32Array, pool: IndexPool): Int32Array {
  const found = pool.take(wanted.length);
  for (let k = 0, at = 0; k < wanted.length; k++) {
    while (at < all.length && all[at] < wanted[k]) at++;
    found[k] = at;
  }
  return found;
}

/** The variables that belong to one coordinate of an axis, by default this rank's. */
export function heldBy(
  variables: Int32Array,
  axis: Axis,
  rank = axis.communicator.rank,
): Int32Array {
  return axis.communicator.size === 1
    ? variables
    : variables.filter((i) => axis.owners[i] === rank);
}

/** How many of the rising indices are less than `limit`. */
export function countBelow(indices: Int32Array, limit: number): number {
  let low = 0, high = indices.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
