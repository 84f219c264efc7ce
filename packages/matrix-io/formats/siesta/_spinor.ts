// Two-component orbitals from SIESTA's four or eight real components. Spin is the fastest index.

import { type Scalar, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { type CsrMatrix, transposeCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Operators, PeriodicMatrix } from "../../types.ts";

/** One entry of the 2 × 2 spin block: its column, and the values of its parts. */
interface SpinEntry {
  readonly column: 0 | 1;
  readonly re: Float64Array;
  readonly im?: Float64Array;
  readonly imSign?: -1;
}

/** Replaces each entry of the pattern by a spin block, of which `block` lists the two rows. */
function expand(pattern: CsrMatrix, scalar: Scalar, block: readonly SpinEntry[][]): CsrMatrix {
  const rows = 2 * pattern.rows, count = block[0].length, width = scalarWidth(scalar);
  const rowStarts = new Int32Array(rows + 1);
  const columnIndices = largeArray(Int32Array, 2 * count * pattern.columnIndices.length);
  const values = largeArray(Float64Array, width * columnIndices.length);
  for (let row = 0; row < rows; row++) {
    const first = pattern.rowStarts[row >> 1], last = pattern.rowStarts[(row >> 1) + 1];
    block[row & 1].forEach(({ column, re, im, imSign = 1 }, k) => {
      for (let p = first, q = rowStarts[row] + k; p < last; p++, q += count) {
        columnIndices[q] = 2 * pattern.columnIndices[p] + column;
        values[width * q] = re[p];
        if (im) values[2 * q + 1] = imSign * im[p];
      }
    });
    rowStarts[row + 1] = rowStarts[row] + count * (last - first);
  }
  return { rows, columns: rows, scalar, rowStarts, columnIndices, values };
}

/**
 * H↑↑ = h₁ + i h₅, H↑↓ = h₃ − i h₄, H↓↑ = h₇ + i h₈ and H↓↓ = h₂ + i h₆; with four components,
 * h₅ = h₆ = 0, h₇ = h₃ and h₈ = h₄. A stored row is a column of the matrix, so that the entry
 * (i, j) of image R is ⟨j, R| H |i, 0⟩ = ⟨j, 0| H |i, −R⟩.
 */
export function spinorModel(
  components: readonly PeriodicMatrix[],
  S: PeriodicMatrix,
): Operators<PeriodicMatrix> {
  const size = 2 * S.size;
  const images = S.images.map(({ cell: [x, y, z], matrix }, m) => {
    const pattern = transposeCsr(matrix), s = pattern.values;
    const [h1, h2, h3, h4, h5, h6, h7 = h3, h8 = h4] = components.map(({ images }) =>
      transposeCsr(images[m].matrix).values
    );
    const H = expand(pattern, "complex", [
      [{ column: 0, re: h1, im: h5 }, { column: 1, re: h3, im: h4, imSign: -1 }],
      [{ column: 0, re: h7, im: h8 }, { column: 1, re: h2, im: h6 }],
    ]);
    const overlap = expand(pattern, "real", [[{ column: 0, re: s }], [{ column: 1, re: s }]]);
    return { cell: [0 - x, 0 - y, 0 - z] as const, H, overlap };
  });
  return {
    hamiltonians: [{
      size,
      scalar: "complex",
      images: images.map(({ cell, H }) => ({ cell, matrix: H })),
    }],
    overlap: {
      size,
      scalar: "real",
      images: images.map(({ cell, overlap }) => ({ cell, matrix: overlap })),
    },
  };
}
