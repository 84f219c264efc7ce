// Rows of equal pattern, such as the orbitals of one atom, become one weighted vertex.

import { largeArray } from "@fermikit/kernels/internal";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { type Graph, groupByKey } from "./_graph.ts";
import type { RowGroups } from "./types.ts";

/** A pattern's graph, with one vertex for each group of indistinguishable rows. */
export interface CompressedGraph {
  readonly graph: Graph;
  readonly groups: RowGroups;
  /** The vertex of each row. */
  readonly vertexOf: Int32Array;
}

/**
 * Groups the rows that have the same pattern once the diagonal is filled in, wherever they stand.
 * In an atomic basis these are the orbitals of one atom. Groups are sorted by their first row.
 *
 * @param pattern A square, symmetric pattern.
 * @returns The groups, each with rising rows.
 */
export function indistinguishableRows(pattern: CsrPattern): RowGroups {
  return compress(pattern).groups;
}

/** Builds the compressed graph, and refuses a pattern that is malformed or not symmetric. */
export function compress(pattern: CsrPattern): CompressedGraph {
  const { rows: size, columns, rowStarts, columnIndices } = pattern;
  if (size !== columns) {
    throw new RangeError(`Cannot analyze a ${size}×${columns} pattern: it must be square`);
  }
  if (
    rowStarts.length !== size + 1 || rowStarts[0] !== 0 || rowStarts[size] > columnIndices.length
  ) {
    throw new RangeError(
      `Cannot analyze the pattern: "rowStarts" must hold ${size + 1} offsets into ` +
        `"columnIndices", from 0`,
    );
  }
  const vertexOf = new Int32Array(size);
  const count = numberEqualRows(pattern, vertexOf);
  const { starts, members: rows } = groupByKey(vertexOf, count);
  const groups = { count, starts, rows };
  const graph = quotientGraph(pattern, groups, vertexOf);
  if (!graph || !isSymmetric(graph)) throw asymmetry(pattern);
  return { graph, groups, vertexOf };
}

function scramble(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

/** A hash of the row's columns and its diagonal. */
function hashRow({ rows, rowStarts, columnIndices }: CsrPattern, row: number): number {
  let hash = scramble(row), previous = -1;
  for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
    const column = columnIndices[k];
    if (!(column > previous && column < rows)) {
      throw new RangeError(
        `Cannot analyze the pattern: row ${row} lists column ${column}, ` +
          `but columns must rise from 0 to at most ${rows - 1}`,
      );
    }
    if (column !== row) hash = (hash + scramble(column)) | 0;
    previous = column;
  }
  return hash;
}

/** Whether rows a and b have the same columns, counting both diagonal entries as present. */
function equalRows({ rowStarts, columnIndices }: CsrPattern, a: number, b: number): boolean {
  const endA = rowStarts[a + 1], endB = rowStarts[b + 1];
  let i = rowStarts[a], j = rowStarts[b], links = 0;
  while (i < endA || j < endB) {
    const inA = i < endA ? columnIndices[i] : -1, inB = j < endB ? columnIndices[j] : -1;
    if (inA === a || inA === b) {
      if (inA === b) links++;
      i++;
    } else if (inB === a || inB === b) {
      if (inB === a) links++;
      j++;
    } else if (inA === inB) i++, j++;
    else return false;
  }
  return links === 2;
}

/** Gives equal rows equal numbers, and returns how many numbers it took. */
function numberEqualRows(pattern: CsrPattern, vertexOf: Int32Array): number {
  const size = pattern.rows, shift = Math.clz32(2 * size + 1);
  const table = new Int32Array(2 ** (32 - shift)).fill(-1), hashes = new Int32Array(size);
  let count = 0;
  for (let row = 0; row < size; row++) {
    const hash = hashes[row] = hashRow(pattern, row);
    let slot = hash >>> shift, other = table[slot];
    while (other >= 0 && !(hashes[other] === hash && equalRows(pattern, other, row))) {
      slot = (slot + 1) & (table.length - 1);
      other = table[slot];
    }
    if (other < 0) table[slot] = row;
    vertexOf[row] = other < 0 ? count++ : vertexOf[other];
  }
  return count;
}

/** The graph of the groups, with rising neighbors; none if a row holds only a part of a group. */
function quotientGraph(
  { rowStarts, columnIndices }: CsrPattern,
  groups: RowGroups,
  vertexOf: Int32Array,
): Graph | undefined {
  const size = groups.count, weights = new Int32Array(size), starts = new Int32Array(size + 1);
  let capacity = 0;
  for (let v = 0; v < size; v++) {
    const row = groups.rows[groups.starts[v]];
    weights[v] = groups.starts[v + 1] - groups.starts[v];
    capacity += Math.min(size, rowStarts[row + 1] - rowStarts[row]);
  }
  const neighbors = largeArray(Int32Array, capacity), seenBy = new Int32Array(size).fill(-1);
  let edges = 0;
  for (let v = 0; v < size; v++) {
    const row = groups.rows[groups.starts[v]];
    let missing = 0, previous = -1;
    for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
      const u = vertexOf[columnIndices[k]];
      if (u === v) continue;
      if (u > previous) {
        neighbors[edges++] = previous = u;
        seenBy[u] = v;
        missing += weights[u];
      } else if (seenBy[u] !== v) return undefined;
      missing--;
    }
    if (missing !== 0) return undefined;
    starts[v + 1] = edges;
  }
  return { size, starts, neighbors: neighbors.subarray(0, edges), weights };
}

function isSymmetric({ size, starts, neighbors }: Graph): boolean {
  const next = starts.slice(0, size);
  for (let v = 0; v < size; v++) {
    for (let e = next[v], end = starts[v + 1]; e < end; e++) {
      const u = neighbors[e];
      if (u < v || next[u] === starts[u + 1] || neighbors[next[u]++] !== v) return false;
    }
  }
  return true;
}

/** The error that names an entry without a mirror image. */
function asymmetry({ rows, rowStarts, columnIndices }: CsrPattern): RangeError {
  const has = (row: number, column: number): boolean => {
    let low = rowStarts[row], high = rowStarts[row + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (columnIndices[middle] === column) return true;
      if (columnIndices[middle] < column) low = middle + 1;
      else high = middle;
    }
    return false;
  };
  for (let row = 0; row < rows; row++) {
    for (const column of columnIndices.subarray(rowStarts[row], rowStarts[row + 1])) {
      if (has(column, row)) continue;
      return new RangeError(
        `Cannot analyze the pattern: it has entry (${row}, ${column}) but not ` +
          `(${column}, ${row}), pass both triangles`,
      );
    }
  }
  return new RangeError(`Cannot analyze the pattern: "rowStarts" must not fall`);
}

/** The rows of the groups, taken in the given order. */
export function expandOrder({ starts, rows }: RowGroups, order: Int32Array): Int32Array {
  const expanded = new Int32Array(rows.length);
  for (let k = 0, next = 0; k < order.length; k++) {
    for (let r = starts[order[k]]; r < starts[order[k] + 1]; r++) expanded[next++] = rows[r];
  }
  return expanded;
}
