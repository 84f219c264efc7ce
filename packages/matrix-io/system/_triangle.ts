// Files that hold one triangle without saying so.

import { scalarWidth } from "@fermikit/kernels";
import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { FormatError } from "../format_error.ts";
import { expandStarts } from "../formats/_assemble.ts";
import type { ReadOptions } from "../types.ts";
import type { Contents } from "./_contents.ts";
import { mapOperators } from "./_layout.ts";

type Side = "upper" | "lower";

/** The side of the diagonal that has all the nonzero entries off it, if there is just one. */
function onlySide(matrix: CsrMatrix): Side | undefined {
  const { rows, rowStarts, columnIndices, values } = matrix, width = scalarWidth(matrix.scalar);
  if (rows !== matrix.columns) return undefined;
  // Zeros stored on the other side can face rounding noise, which is no missing triangle.
  let upper = 0, lower = 0, diagonal = 0;
  for (let i = 0; i < rows && !(upper && lower); i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const size = Math.abs(values[width * p]) + Math.abs(values[width * p + width - 1]);
      if (columnIndices[p] > i) upper = Math.max(upper, size);
      else if (columnIndices[p] < i) lower = Math.max(lower, size);
      else diagonal = Math.max(diagonal, size);
    }
  }
  if ((upper && lower) || upper + lower <= 1e-14 * diagonal) return undefined;
  return upper ? "upper" : "lower";
}

/** The Hermitian matrix with this triangle. */
function mirror(matrix: CsrMatrix, side: Side): CsrMatrix {
  const { rows, columns, scalar } = matrix, width = scalarWidth(scalar);
  let rowIndices = expandStarts(matrix.rowStarts), { columnIndices, values } = matrix;
  const kept = (p: number): boolean => (matrix.columnIndices[p] - all[p]) * sign >= 0;
  const all = rowIndices, sign = side === "upper" ? 1 : -1;
  if (!all.every((_, p) => kept(p))) {
    rowIndices = all.filter((_, p) => kept(p));
    columnIndices = columnIndices.filter((_, p) => kept(p));
    values = values.filter((_, p) => kept(Math.floor(p / width)));
  }
  const triplets = { rows, columns, scalar, rowIndices, columnIndices, values };
  return csrFromTriplets(triplets, { mirror: "hermitian" });
}

/** Mirrors, keeps or refuses each matrix of which only one triangle is stored. */
export function settleTriangles(
  file: Contents,
  options: ReadOptions,
  fallback: "keep" | "refuse",
): Contents {
  const { name, layout } = file;
  // CP2K cuts files to the upper triangle on request. One cell image is not symmetric by itself.
  const cp2k = file.format.startsWith("cp2k") && !/_R_\d+[^/]*$/.test(name);
  const settle = (matrix: CsrMatrix): CsrMatrix => {
    const side = options.triangle === "keep" ? undefined : onlySide(matrix);
    const action = cp2k && side === "upper" ? "mirror" : options.triangle ?? fallback;
    if (side === undefined || action === "keep") return matrix;
    if (action === "mirror") return mirror(matrix, side);
    const banner = file.format === "mtx" ? `the banner says "general"` : "the format stores both";
    throw new FormatError(
      name,
      `only the ${side} triangle has entries although ${banner}, pass --triangle mirror ` +
        `if the matrix is symmetric or Hermitian, or --triangle keep if it is triangular`,
    );
  };
  if (layout.kind === "periodic") return file;
  if (layout.kind === "single") {
    return { ...file, layout: { ...layout, ...mapOperators(layout, settle) } };
  }
  const points = layout.points.map((point) => ({ ...point, ...mapOperators(point, settle) }));
  return { ...file, layout: { ...layout, points } };
}
