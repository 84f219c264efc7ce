// From supernodes of the compressed graph to the panels of the matrix.

import { largeArray } from "@fermikit/kernels/internal";
import type { Supernodes } from "./_amalgamation.ts";
import { panelEntries, panelFlops } from "./_elimination_tree.ts";
import { identityOrder, invertOrder, pick, runningSums } from "./_graph.ts";
import { orderForLongRuns } from "./_long_runs.ts";
import { fillRowLists, rangeOfEach } from "./_row_lists.ts";
import { type CompressedGraph, expandOrder } from "./compression.ts";
import type { Analysis } from "./types.ts";

type Panels = Pick<Analysis, "columnStarts" | "parents" | "rowStarts" | "rowIndices">;

const MAX_ROW_INDICES = 2 ** 31 - 1;

/** Fixes the order of the rows and lists the rows of every panel. */
export function layOut(
  { graph, groups }: CompressedGraph,
  supernodes: Supernodes,
  maxWidth: number,
): Omit<Analysis, "ordering"> {
  const { parents, below } = supernodes;
  const rowIndices = allocateRowIndices(below.reduce((sum, rows) => sum + rows, 0));
  const rowStarts = runningSums(below);
  const lists = { starts: rowStarts, ends: new Int32Array(parents.length), indices: rowIndices };
  fillRowLists(graph, supernodes, identityOrder(graph.size + 1), lists);
  const order = orderForLongRuns(supernodes, lists);
  const firstRows = runningSums(pick(graph.weights, order));
  fillRowLists(graph, { ...supernodes, order }, firstRows, lists);

  const columnStarts = pick(firstRows, supernodes.starts);
  const panels = cutWidePanels({ columnStarts, parents, rowStarts, rowIndices }, maxWidth);
  const permutation = expandOrder(groups, order);
  return {
    size: permutation.length,
    permutation,
    inversePermutation: invertOrder(permutation),
    supernodeCount: panels.parents.length,
    supernodeOf: rangeOfEach(panels.columnStarts),
    ...panels,
    ...measure(panels),
  };
}

function allocateRowIndices(length: number): Int32Array {
  if (length > MAX_ROW_INDICES) {
    throw new RangeError(
      `Cannot lay out a factor with ${length} row indices: the limit is ${MAX_ROW_INDICES}, ` +
        `use another ordering or a sparser matrix`,
    );
  }
  return largeArray(Int32Array, length);
}

/** Cuts wide panels into chains. The children hang on the first link. */
function cutWidePanels(panels: Panels, maxWidth: number): Panels {
  if (maxWidth === Infinity) return panels;
  const { columnStarts: columns, rowStarts: rows } = panels;
  const pieces = panels.parents.map((_, s) => Math.ceil((columns[s + 1] - columns[s]) / maxWidth));
  const firstPiece = runningSums(pieces), whole = rangeOfEach(firstPiece), count = whole.length;
  const columnStarts = new Int32Array(count + 1), parents = new Int32Array(count);
  const below = new Int32Array(count);
  for (let t = 0; t < count; t++) {
    const s = whole[t], piece = t - firstPiece[s] + 1, parent = panels.parents[s];
    const end = columns[s] + Math.floor((columns[s + 1] - columns[s]) * piece / pieces[s]);
    columnStarts[t + 1] = end;
    below[t] = columns[s + 1] - end + rows[s + 1] - rows[s];
    parents[t] = piece < pieces[s] ? t + 1 : parent < 0 ? -1 : firstPiece[parent];
  }
  const rowIndices = allocateRowIndices(below.reduce((sum, rows) => sum + rows, 0));
  for (let t = 0, k = 0; t < count; t++) {
    const s = whole[t];
    for (let row = columnStarts[t + 1]; row < columns[s + 1]; row++) rowIndices[k++] = row;
    for (let r = rows[s]; r < rows[s + 1]; r++) rowIndices[k++] = panels.rowIndices[r];
  }
  return { columnStarts, parents, rowStarts: runningSums(below), rowIndices };
}

function measure(
  { columnStarts, rowStarts }: Panels,
): Pick<Analysis, "panelOffsets" | "factorNonzeros" | "flops"> {
  const panelOffsets = new Float64Array(columnStarts.length);
  let factorNonzeros = 0, flops = 0;
  for (let s = 0; s + 1 < columnStarts.length; s++) {
    const width = columnStarts[s + 1] - columnStarts[s], below = rowStarts[s + 1] - rowStarts[s];
    panelOffsets[s + 1] = panelOffsets[s] + width * (width + below);
    factorNonzeros += panelEntries(width, below);
    flops += Math.round(panelFlops(width, below));
  }
  return { panelOffsets, factorNonzeros, flops };
}
