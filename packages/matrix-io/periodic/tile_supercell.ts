import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_CELL, sizeProblem } from "../_limits.ts";
import type { PeriodicMatrix, Triple } from "../types.ts";
import { countEntries, forEachEntry, ImageBuilder } from "./_images.ts";
import { countDivisions } from "./gamma_mesh.ts";

/** Adds up the images that the supercell cannot tell apart. */
function fold(
  matrix: PeriodicMatrix,
  repeats: Triple,
  fail: (cause: string) => Error,
): PeriodicMatrix {
  const builder = new ImageBuilder({ ...matrix, capacity: countEntries(matrix) }, { fail });
  for (const image of matrix.images) {
    // Along a very long supercell nothing folds, and R stays within the limit as it is.
    const [x, y, z] = image.cell.map((r, d) => {
      const n = repeats[d];
      return n > 2 * MAX_CELL ? r : r - n * Math.round(r / n);
    });
    const number = builder.image(x, y, z);
    forEachEntry(image, (row, column, re, im) => builder.add(number, row, column, re, im));
  }
  return builder.finish();
}

/**
 * The matrix of a supercell with periodic boundaries. Orbital i of cell (x, y, z) has the index
 * ((x · repeats[1] + y) · repeats[2] + z) · size + i.
 *
 * @example A ring of three sites
 * ```ts
 * import { type PeriodicMatrix, tileSupercell } from "@fermikit/matrix-io";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const matrix = csrFromDense([[-1]]);
 * const chain: PeriodicMatrix = {
 *   size: 1,
 *   scalar: "real",
 *   images: [{ cell: [1, 0, 0], matrix }, { cell: [-1, 0, 0], matrix }],
 * };
 * assertEquals([...tileSupercell(chain, [3, 1, 1]).columnIndices], [1, 2, 0, 2, 0, 1]);
 * ```
 */
export function tileSupercell(matrix: PeriodicMatrix, repeats: Triple): CsrMatrix {
  const cells = countDivisions(repeats, "supercell"), [a, b, c] = repeats;
  const fail = (cause: string): Error =>
    new RangeError(`Cannot make the supercell ${repeats.join("x")}: ${cause}, use a smaller one`);
  const folded = fold(matrix, repeats, fail), { size, scalar, images } = folded;
  const rows = cells * size, entries = cells * countEntries(folded);
  const problem = sizeProblem(rows, rows, entries);
  if (problem) throw fail(problem);

  const width = scalarWidth(scalar);
  const rowStarts = new Int32Array(rows + 1), columnIndices = largeArray(Int32Array, entries);
  const values = largeArray(Float64Array, width * entries);
  const targets = new Int32Array(images.length), order = targets.map((_, m) => m);
  for (let cell = 0, q = 0; cell < cells; cell++) {
    const x = Math.floor(cell / (b * c)), y = Math.floor(cell / c) % b, z = cell % c;
    // Sorted by the cell they lead to, so that columns rise. The last order is nearly always right.
    for (let m = 0; m < images.length; m++) {
      const number = order[m], r = images[number].cell;
      targets[number] = ((x + r[0] + a) % a * b + (y + r[1] + b) % b) * c + (z + r[2] + c) % c;
      let at = m;
      for (; at > 0 && targets[order[at - 1]] > targets[number]; at--) order[at] = order[at - 1];
      order[at] = number;
    }
    for (let i = 0; i < size; i++) {
      for (let m = 0; m < images.length; m++) {
        const block = images[order[m]].matrix, first = targets[order[m]] * size;
        for (let p = block.rowStarts[i], end = block.rowStarts[i + 1]; p < end; p++, q++) {
          columnIndices[q] = first + block.columnIndices[p];
          values[width * q] = block.values[width * p];
          if (width === 2) values[2 * q + 1] = block.values[2 * p + 1];
        }
      }
      rowStarts[cell * size + i + 1] = q;
    }
  }
  return { rows, columns: rows, scalar, rowStarts, columnIndices, values };
}
