import { largeArray } from "@fermikit/kernels/internal";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Front, Layout } from "./_types.ts";

/** The entries of the pattern that this rank assembles, front by front. */
export interface Entries {
  /** Whether both triangles are listed, or only the upper one in the order of elimination. */
  readonly bothTriangles: boolean;
  /** The first entry of each front of the layout, and the end of the last. */
  readonly starts: Int32Array;
  /** Each entry's place in its front. */
  readonly places: Int32Array;
  /** Each entry's number in the pattern. */
  readonly sources: Int32Array;
  /** The entries on the diagonal. */
  readonly diagonal: Int32Array;
}

const knownMirrors = /* @__PURE__ */ new WeakMap<CsrPattern, Int32Array>();

/** For each entry (i, j) of a symmetric pattern, the number of the entry (j, i). */
export function mirrorEntries(pattern: CsrPattern): Int32Array {
  const known = knownMirrors.get(pattern);
  if (known) return known;
  const { rowStarts, columnIndices } = pattern;
  const next = rowStarts.slice(), mirrors = largeArray(Int32Array, columnIndices.length);
  for (let k = 0; k < mirrors.length; k++) mirrors[k] = next[columnIndices[k]]++;
  knownMirrors.set(pattern, mirrors);
  return mirrors;
}

/** Maps a symmetric pattern into the fronts. An entry enters with the first of its variables. */
export function mapEntries(layout: Layout, pattern: CsrPattern, bothTriangles: boolean): Entries {
  const { fronts, tree: { size, permutation, inversePermutation } } = layout;
  const { rowStarts, columnIndices } = pattern;
  const mirrors = bothTriangles ? mirrorEntries(pattern) : undefined;
  const capacity = bothTriangles ? rowStarts[size] : (rowStarts[size] + size) / 2;
  const places = largeArray(Int32Array, capacity), sources = largeArray(Int32Array, capacity);
  const starts = new Int32Array(fronts.length + 1), diagonal: number[] = [];
  // By variable: its row in the current front and the place of its column, or −1.
  const rowOf = new Int32Array(size).fill(-1), columnOf = rowOf.slice();
  let count = 0;

  function addVariable(front: Front, i: number): void {
    const row = rowOf[i], column = mirrors ? columnOf[i] : -1;
    if (row < 0 && column < 0) return;
    const { owners, communicator: { rank } } = front.columns.axis;
    let next = count;
    for (let k = rowStarts[permutation[i]], end = rowStarts[permutation[i] + 1]; k < end; k++) {
      const j = inversePermutation[columnIndices[k]];
      if (j < i) continue;
      if (columnOf[j] < 0) {
        if (owners[j] === rank) throw foreignAnalysis(permutation[i], columnIndices[k]);
      } else if (row >= 0) {
        if (j === i) diagonal.push(next);
        places[next] = row + columnOf[j];
        sources[next++] = k;
      }
      if (column >= 0 && j > i && rowOf[j] >= 0) {
        places[next] = rowOf[j] + column;
        sources[next++] = mirrors![k];
      }
    }
    count = next;
  }

  fronts.forEach((front, f) => {
    const rows = front.rows.indices, columns = front.columns.indices;
    for (let k = 0; k < rows.length; k++) rowOf[rows[k]] = k;
    for (let k = 0; k < columns.length; k++) columnOf[columns[k]] = k * front.stride;
    for (const { first, width } of front.tiles) {
      for (let i = first; i < first + width; i++) addVariable(front, i);
    }
    for (let k = 0; k < rows.length; k++) rowOf[rows[k]] = -1;
    for (let k = 0; k < columns.length; k++) columnOf[columns[k]] = -1;
    starts[f + 1] = count;
  });
  const trim = (array: Int32Array) => count < capacity ? array.slice(0, count) : array;
  return {
    bothTriangles,
    starts,
    places: trim(places),
    sources: trim(sources),
    diagonal: new Int32Array(diagonal),
  };
}

function foreignAnalysis(row: number, column: number): RangeError {
  return new RangeError(
    `Cannot use the analysis: it has no room for entry (${row}, ${column}), ` +
      `analyze a pattern that holds all entries of both matrices`,
  );
}
