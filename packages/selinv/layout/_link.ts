import type { Front, Link } from "./_types.ts";

/** Finds the given variables, which rise, among the rows and columns of a front. */
export function linkTo(front: Front, rows: Int32Array, columns: Int32Array): Link {
  const targets = positions(columns, front.columns.indices);
  const same = rows === columns && front.rows === front.columns;
  const places = same ? targets : positions(rows, front.rows.indices);
  const runs: number[] = [];
  for (let i = 0; i < places.length; i++) {
    if (i > 0 && places[i] === places[i - 1] + 1) runs[runs.length - 1]++;
    else runs.push(places[i], 1);
  }
  return { rows, columns, runs: new Int32Array(runs), targets };
}

function positions(wanted: Int32Array, all: Int32Array): Int32Array {
  const found = new Int32Array(wanted.length);
  for (let k = 0, at = 0; k < wanted.length; k++) {
    while (all[at] < wanted[k]) at++;
    found[k] = at;
  }
  return found;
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
