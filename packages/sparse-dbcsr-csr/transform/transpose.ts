import { ProcessGrid } from "@fermikit/blacs-grid";
import { checkChoice } from "@fermikit/kernels/internal";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf, type Mirror, MIRRORS } from "../matrix/form.ts";
import { BlockLayout, checkConformal, layoutOf, sameIntegers } from "../matrix/layout.ts";
import { batchOf, mirrorBatch, pickBatch, sortByKey } from "../storage/batch.ts";
import { assembleAtOwners } from "../storage/route.ts";
import { plain } from "./convert.ts";
import { distribute } from "./replicate.ts";
import { desymmetrize } from "./symmetry.ts";

/** Where an adjoint or a transpose goes. */
export interface AdjointOptions {
  /**
   * The layout of the result. `"mirrored"` transposes the distribution and the grid as well, so
   * that every block stays on its rank. By default a square matrix keeps its layout, and any other
   * gets the cyclic one on the same grid.
   */
  readonly layout?: BlockLayout | "mirrored";
}

/** Where a transpose goes, and what happens to its values. */
export interface TransposeOptions extends AdjointOptions {
  /**
   * `"transpose"`, the default, rearranges each block. `"copy"` and `"share"` transpose only the
   * index and mark the blocks as row-major, in a copy of the values or in the very same array.
   * These two give a general matrix on the mirrored layout.
   */
  readonly values?: "transpose" | "copy" | "share";
}

/** Aᵀ, without conjugation. */
export function transpose(A: BlockMatrix, options: TransposeOptions = {}): BlockMatrix {
  const { values = "transpose", layout } = options;
  checkChoice("values", values, ["transpose", "copy", "share"]);
  if (values === "transpose") return mirror(A, MIRRORS.symmetric, layout);
  if (layout instanceof BlockLayout) {
    throw new RangeError(`Cannot ${values} the values of a transpose in another layout: omit it`);
  }
  A = A.symmetry === "general" ? distribute(A, { shareValues: true }) : desymmetrize(A);
  const batch = mirrorBatch(batchOf(A.storage), MIRRORS.symmetric);
  const { order, starts } = sortByKey(batch.rows, A.layout.columns.sizes.length);
  const { columns, offsets } = pickBatch(batch, order);
  return new BlockMatrix(formOf(mirroredLayout(A.layout), A), {
    rowStarts: starts,
    blockColumns: columns,
    offsets,
    values: values === "share" ? batch.values : batch.values.slice(),
    arrangement: batch.transposed ? "transposed" : "scattered",
  });
}

/** A†, the conjugate transpose. */
export function adjoint(A: BlockMatrix, options: AdjointOptions = {}): BlockMatrix {
  return mirror(A, MIRRORS.hermitian, options.layout);
}

function mirror(A: BlockMatrix, how: Mirror, choice: AdjointOptions["layout"]): BlockMatrix {
  const { rows, columns, grid } = A.layout;
  const onSameGrid = sameIntegers(rows.sizes, columns.sizes)
    ? A.layout
    : new BlockLayout(columns.sizes, { columnBlockSizes: rows.sizes, grid });
  const layout = choice === "mirrored" ? mirroredLayout(A.layout) : choice ?? onSameGrid;
  checkConformal("transpose", onSameGrid, layout);
  const form = formOf(layout, A), batch = batchOf(plain(A).storage);
  if (A.symmetry === "general") {
    return new BlockMatrix(form, assembleAtOwners(form, [mirrorBatch(batch, how)]));
  }
  // The upper triangle of the result is that of A, up to a sign and a conjugation.
  const own = MIRRORS[A.symmetry];
  const conjugate = A.scalar === "complex" && own.conjugate !== how.conjugate;
  if (layout === A.layout && own.sign === 1 && !conjugate) return plain(A);
  const factor = { re: own.sign, im: 0 };
  return new BlockMatrix(form, assembleAtOwners(form, [{ ...batch, conjugate, factor }]));
}

/** Making a grid splits its communicator, so each is mirrored only once. */
const mirroredGrids = new WeakMap<ProcessGrid, ProcessGrid>();

function mirroredLayout({ rows, columns, grid }: BlockLayout): BlockLayout {
  if (!mirroredGrids.has(grid)) {
    const mirrored = new ProcessGrid(grid.communicator, {
      rows: grid.columns,
      columns: grid.rows,
      order: grid.order === "row-major" ? "column-major" : "row-major",
    });
    mirroredGrids.set(grid, mirrored).set(mirrored, grid);
  }
  return layoutOf(columns, rows, mirroredGrids.get(grid)!);
}
