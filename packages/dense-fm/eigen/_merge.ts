// Joins the eigenvectors of two halves: Q ← Q U, with U from the rank-one update between them.
//
// Q is overwritten a few rows at a time, and the columns of U are made when they are needed, so a
// merge takes no memory beyond panels.

import { subview, type View } from "@fermikit/kernels";
import { rotateLocalColumns } from "../_rotate.ts";
import { evenSteps, spread } from "../exchange/_panels.ts";
import { scratch } from "../exchange/_scratch.ts";
import { position } from "../matrix/_entries.ts";
import { lines } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { deflate, type Deflation } from "./_deflation.ts";
import { type SecularSolution, solveSecular } from "./_secular.ts";

/** A merge as every rank knows it. */
interface Update extends Deflation, SecularSolution {
  /** The d of the active columns. */
  readonly poles: Float64Array;
  /** For each new column, the root that it belongs to, or past those its place in `deflated`. */
  readonly sources: number[];
}

/**
 * Q holds the vectors of its first `cut` rows and of the others as two diagonal blocks, and d their
 * values. Both become those of the whole, by rising value. `width` is the size of a panel.
 */
export function merge(
  Q: DenseMatrix,
  d: Float64Array,
  cut: number,
  coupling: number,
  width: number,
): void {
  const z = couplingVector(Q, cut, coupling), rho = 2 * Math.abs(coupling);
  const deflation = deflate(d, z, rho), { active, deflated } = deflation;
  const poles = Float64Array.from(active, (column) => d[column]);
  const weights = Float64Array.from(active, (column) => z[column]);
  const roots = solveSecular(poles, weights, rho, Q.grid.communicator);
  const values = [
    ...roots.origins.map((origin, j) => origin + roots.offsets[j]),
    ...deflated.map((column) => d[column]),
  ];
  const sources = [...values.keys()].sort((a, b) => values[a] - values[b]);
  sources.forEach((source, column) => d[column] = values[source]);

  const update = { ...deflation, ...roots, poles, sources };
  updateHalf(Q, 0, cut, update, width);
  updateHalf(Q, cut, Q.rows, update, width);
}

/** Takes the room for the last merge at once, so that the buffers do not grow with each level. */
export function reserveForMerges({ columns, columnMap, grid }: DenseMatrix, width: number): void {
  const half = Math.ceil(columns / 2);
  for (const slot of ["stage", "left", "right"] as const) scratch(slot, width, half, "real");
  if (grid.columns > 1) {
    scratch(
      "pack",
      width,
      Math.min(half, Math.ceil(half / grid.columns) + columnMap.blockSize),
      "real",
    );
  }
  scratch("block", width, width, "real");
}

/** The last row of the first block and ± the first row of the second, of length 1 together. */
function couplingVector(Q: DenseMatrix, cut: number, coupling: number): Float64Array {
  const z = new Float64Array(Q.columns), { rowMap } = Q;
  Q.columnMap.indices.forEach((column, j) => {
    const row = column < cut ? cut - 1 : cut;
    if (rowMap.owner(row) !== rowMap.rank) return;
    const factor = column >= cut && coupling < 0 ? -Math.SQRT1_2 : Math.SQRT1_2;
    z[column] = factor * Q.data[position(Q, rowMap.countBefore(row), j)];
  });
  Q.grid.communicator.allReduce(z, "sum");
  return z;
}

/** Updates the rows of one block. They are zero in the other block's columns, which saves half. */
function updateHalf(
  Q: DenseMatrix,
  start: number,
  end: number,
  update: Update,
  width: number,
): void {
  const { active, deflated, sources } = update, { kernels } = Q;
  const filled = new Uint8Array(Q.columns).fill(1, start, end);
  const rotations = update.rotations.filter(({ kept, emptied }) => {
    return filled[kept] = filled[emptied] = filled[kept] | filled[emptied];
  });
  // The nonzero columns get slots in a buffer, with the active ones first.
  const mixed = [...active.keys()].filter((i) => filled[active[i]]);
  const inSlots = [...mixed.map((i) => active[i]), ...deflated.filter((column) => filled[column])];
  const slots = new Int32Array(Q.columns).fill(-1);
  inSlots.forEach((column, slot) => slots[column] = slot);
  const poles = Float64Array.from(mixed, (i) => update.poles[i]);
  const weights = Float64Array.from(mixed, (i) => update.weights[i]);
  const mine = Array.from(Q.columnMap.indices, (column) => sources[column]);
  const fromRoots = [...mine.keys()].filter((j) => mine[j] < active.length);

  const half = lines(Q, "rows", start, end), held = half.rowMap.indices;
  for (const step of evenSteps(held.length, width)) {
    const rows = lines(half, "rows", held[step.start], held[step.end - 1] + 1), { local } = rows;
    const old = spread(lines(rows, "columns", start, end), "rows", rows.rowMap, "stage");
    const buffer = scratch(
      "left",
      local.rows,
      inSlots.length,
      "real",
      width * Q.columnMap.extent,
    );
    inSlots.forEach((column, slot) => {
      copyColumn(old, column >= start && column < end ? column - start : -1, buffer, slot);
    });
    for (const { kept, emptied, cosine, sine } of rotations) {
      rotateLocalColumns(buffer, slots[kept], slots[emptied], cosine, { re: sine, im: 0 });
    }
    mine.forEach((source, j) => {
      if (source >= active.length) {
        copyColumn(buffer, slots[deflated[source - active.length]], local, j);
      }
    });
    for (const batch of evenSteps(fromRoots.length, width)) {
      const targets = fromRoots.slice(batch.start, batch.end);
      const U = scratch("right", mixed.length, targets.length, "real");
      const product = scratch("block", local.rows, targets.length, "real");
      targets.forEach((j, k) => writeVector(U.data, k * U.stride, poles, weights, update, mine[j]));
      kernels.gemm(
        "none",
        "none",
        1,
        subview(buffer, 0, 0, local.rows, mixed.length),
        U,
        0,
        product,
      );
      targets.forEach((j, k) => copyColumn(product, k, local, j));
    }
  }
}

function writeVector(
  data: Float64Array,
  at: number,
  poles: Float64Array,
  weights: Float64Array,
  { origins, offsets, scales }: SecularSolution,
  root: number,
): void {
  const origin = origins[root], offset = offsets[root], scale = scales[root];
  for (let i = 0; i < poles.length; i++) {
    data[at + i] = scale * weights[i] / (poles[i] - origin - offset);
  }
}

/** Column −1 stands for zeros. */
function copyColumn(source: View, from: number, target: View, to: number): void {
  const read = source.offset + from * source.stride, write = target.offset + to * target.stride;
  if (from < 0) target.data.fill(0, write, write + target.rows);
  else {
    const numbers = source.data, copies = target.data;
    for (let i = 0; i < source.rows; i++) copies[write + i] = numbers[read + i];
  }
}
