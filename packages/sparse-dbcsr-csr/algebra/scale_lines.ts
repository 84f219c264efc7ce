import { type Coefficient, scalarWidth } from "@fermikit/kernels";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { forRows } from "../storage/storage.ts";
import { commonType, convert } from "../transform/convert.ts";
import { desymmetrize } from "../transform/symmetry.ts";
import { checkedFactor } from "./add.ts";

/** The general matrix diag(factors) · A. All ranks give a factor for every row. */
export function scaleRows(A: BlockMatrix, factors: ArrayLike<Coefficient>): BlockMatrix {
  return scaleLines(A, "rows", factors);
}

/** The general matrix A · diag(factors). All ranks give a factor for every column. */
export function scaleColumns(A: BlockMatrix, factors: ArrayLike<Coefficient>): BlockMatrix {
  return scaleLines(A, "columns", factors);
}

function scaleLines(
  A: BlockMatrix,
  axis: "rows" | "columns",
  given: ArrayLike<Coefficient>,
): BlockMatrix {
  if (given.length !== A[axis]) {
    throw new RangeError(
      `Cannot scale ${A[axis]} ${axis} by ${given.length} factors: give one for each`,
    );
  }
  const factors = Array.from(given, checkedFactor);
  const whole = convert(desymmetrize(A), commonType(A, A, factors.some(({ im }) => im !== 0)));
  const result = whole.storage.values === A.storage.values ? whole.clone() : whole;
  const { rowStarts, blockColumns, offsets, values } = result.storage, { rows, columns } = A.layout;
  const width = scalarWidth(result.scalar), byRow = axis === "rows";
  forRows(rows.sizes.length, (i) => {
    for (let b = rowStarts[i], at = offsets[b]; b < rowStarts[i + 1]; b++) {
      const j = blockColumns[b];
      for (let c = columns.offsets[j]; c < columns.offsets[j + 1]; c++) {
        for (let r = rows.offsets[i]; r < rows.offsets[i + 1]; r++, at += width) {
          const { re, im } = factors[byRow ? r : c], x = values[at];
          if (width === 1) values[at] = x * re;
          else {
            values[at] = x * re - values[at + 1] * im;
            values[at + 1] = x * im + values[at + 1] * re;
          }
        }
      }
    }
  });
  return result;
}
