import { addCsr } from "./arithmetic.ts";
import type { CsrMatrix } from "./csr_matrix.ts";
import { onPattern, unionPattern } from "./pattern.ts";
import { transposeCsr } from "./transpose.ts";

/** How far a matrix is from Hermitian. */
export interface HermitianDefect {
  /** The largest |A(i, j) − conj A(j, i)|, or NaN if one is. */
  readonly defect: number;
  /** The row of that entry. */
  readonly row: number;
  /** Its column. */
  readonly column: number;
  /** The largest |A(i, j)|, for scale. */
  readonly largest: number;
}

/** Finds the entry that differs most from the conjugate of its mirror image. */
export function hermitianDefect(matrix: CsrMatrix): HermitianDefect {
  const { rows, rowStarts, columnIndices, values, scalar } = onPattern(
    matrix,
    unionPattern([matrix], { symmetric: true }),
  );
  const next = rowStarts.slice(), complex = scalar === "complex";
  let defect = 0, row = 0, column = 0, largest = 0;
  for (let i = 0; i < rows; i++) {
    // Entries up to the diagonal meet their mirror images in the order in which those are stored.
    let k = rowStarts[i];
    for (; k < rowStarts[i + 1] && columnIndices[k] <= i; k++) {
      const j = columnIndices[k], m = j === i ? k : next[j]++;
      let difference = Math.abs(values[k] - values[m]), size = Math.abs(values[k]);
      if (complex) {
        const re = values[2 * k], im = values[2 * k + 1];
        difference = Math.sqrt((re - values[2 * m]) ** 2 + (im + values[2 * m + 1]) ** 2);
        size = Math.sqrt(re * re + im * im);
      }
      if (size > largest) largest = size;
      if (difference <= defect) continue;
      [defect, row, column] = [difference, i, j];
      if (Number.isNaN(defect)) return { defect, row, column, largest };
    }
    next[i] = k;
  }
  return { defect, row, column, largest: Math.max(largest, defect / 2) };
}

/** (A + A†) / 2. */
export function hermitianPart(matrix: CsrMatrix): CsrMatrix {
  return addCsr(matrix, transposeCsr(matrix, { conjugate: true }), { alpha: 0.5, beta: 0.5 });
}
