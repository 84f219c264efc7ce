// Dense complex matrices on ml-matrix, which share no code with the blocks.

import { assert, assertEquals, assertLessOrEqual } from "@std/assert";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Complex } from "@fermikit/kernels";
import type { BlockMatrix, CsrMatrix, Symmetry } from "../mod.ts";

export class Dense {
  constructor(readonly re: Matrix, readonly im: Matrix) {}

  static zeros(rows: number, columns: number): Dense {
    return new Dense(Matrix.zeros(rows, columns), Matrix.zeros(rows, columns));
  }

  static fromCsr(A: CsrMatrix): Dense {
    const D = Dense.zeros(A.rows, A.columns), width = A.scalar === "real" ? 1 : 2;
    for (let r = 0; r < A.rows; r++) {
      for (let k = A.rowStarts[r]; k < A.rowStarts[r + 1]; k++) {
        D.set(r, A.columnIndices[k], A.values[width * k], width === 2 ? A.values[2 * k + 1] : 0);
      }
    }
    return D;
  }

  /** Gathers a matrix, and checks that its blocks are in order and on their owners. */
  static fromBlocks(A: BlockMatrix): Dense {
    const { layout, rows, columns } = A, { communicator } = layout.grid;
    const width = A.scalar === "real" ? 1 : 2, all = new Float64Array(2 * rows * columns);
    const [realSign, imaginarySign] = SIGNS[A.symmetry];
    let previous = -1;
    for (const { row, column, values } of A.blocks()) {
      assert(A.replicated || layout.owner(row, column) === communicator.rank);
      assert(A.symmetry === "general" || row <= column);
      assert(previous < (previous = row * columns + column));
      assertEquals(values.BYTES_PER_ELEMENT, A.precision === "double" ? 8 : 4);
      for (let k = 0, m = layout.rows.sizes[row]; k < values.length / width; k++) {
        const r = layout.rows.offsets[row] + k % m;
        const c = layout.columns.offsets[column] + Math.floor(k / m);
        const re = values[width * k], im = width === 2 ? values[2 * k + 1] : 0;
        all.set([re, im], 2 * (r * columns + c));
        if (A.symmetry === "general" || row === column) continue;
        all.set([realSign * re, imaginarySign * im], 2 * (c * columns + r));
      }
    }
    if (!A.replicated) communicator.allReduce(all, "sum");
    return Dense.zeros(rows, columns)
      .map((r, c) => ({ re: all[2 * (r * columns + c)], im: all[2 * (r * columns + c) + 1] }));
  }

  set(r: number, c: number, re: number, im: number): void {
    this.re.set(r, c, re), this.im.set(r, c, im);
  }

  at(r: number, c: number): Complex {
    return { re: this.re.get(r, c), im: this.im.get(r, c) };
  }

  map(change: (r: number, c: number, entry: Complex) => Complex): Dense {
    const D = Dense.zeros(this.re.rows, this.re.columns);
    for (let r = 0; r < D.re.rows; r++) {
      for (let c = 0; c < D.re.columns; c++) {
        const { re, im } = change(r, c, this.at(r, c));
        D.set(r, c, re, im);
      }
    }
    return D;
  }

  plus(B: Dense): Dense {
    return new Dense(Matrix.add(this.re, B.re), Matrix.add(this.im, B.im));
  }

  scaled(re: number, im = 0): Dense {
    return this.map((_r, _c, z) => ({ re: re * z.re - im * z.im, im: re * z.im + im * z.re }));
  }

  times(B: Dense): Dense {
    const { re, im } = this;
    return new Dense(re.mmul(B.re).sub(im.mmul(B.im)), re.mmul(B.im).add(im.mmul(B.re)));
  }

  mirrored(symmetry: Symmetry): Dense {
    const [re, im] = SIGNS[symmetry];
    return new Dense(this.re.transpose().mul(re), this.im.transpose().mul(im));
  }

  magnitudes(): Matrix {
    return this.map((_r, _c, z) => ({ re: Math.hypot(z.re, z.im), im: 0 })).re;
  }

  /** [[re, −im], [im, re]], which has the same singular values and eigenvalues, each twice. */
  realified(): Matrix {
    const { re, im } = this, { rows, columns } = re;
    return Matrix.zeros(2 * rows, 2 * columns).setSubMatrix(re, 0, 0)
      .setSubMatrix(im, rows, 0).setSubMatrix(re, rows, columns)
      .setSubMatrix(Matrix.mul(im, -1), 0, columns);
  }

  /** The Frobenius norms of the blocks that `like` is cut into. */
  blockNorms({ layout: { rows, columns } }: BlockMatrix): Matrix {
    const norms = Matrix.zeros(rows.sizes.length, columns.sizes.length), sizes = this.magnitudes();
    const [r, c] = [rows.offsets, columns.offsets];
    return norms.apply((i, j) => {
      norms.set(i, j, sizes.subMatrix(r[i], r[i + 1] - 1, c[j], c[j + 1] - 1).norm());
    });
  }
}

/** The factors of the real and imaginary part of a mirrored entry. */
const SIGNS: Record<Symmetry, [number, number]> = {
  "general": [0, 0],
  "symmetric": [1, 1],
  "antisymmetric": [-1, -1],
  "hermitian": [1, -1],
  "skew-hermitian": [-1, 1],
};

export function largestSingularValue(A: Matrix): number {
  const options = { autoTranspose: true, computeLeftSingularVectors: false };
  return new SingularValueDecomposition(A, options).norm2;
}

/** The places of the blocks on this rank. */
export function placesOf(A: BlockMatrix): number[][] {
  return [...A.blocks()].map(({ row, column }) => [row, column]);
}

/** The entries that lie in the blocks of a template. */
export function within(template: BlockMatrix, D: Dense): Dense {
  const ones = template.clone();
  for (const { values } of ones.blocks()) values.fill(1);
  const inside = Dense.fromBlocks(ones);
  return D.map((r, c, z) => inside.at(r, c).re ? z : { re: 0, im: 0 });
}

/** Equal exactly, unless a tolerance for the entries is given. */
export function assertSame(actual: BlockMatrix | Dense, expected: Dense, tolerance = 0): void {
  const D = actual instanceof Dense ? actual : Dense.fromBlocks(actual);
  assertEquals([D.re.rows, D.re.columns], [expected.re.rows, expected.re.columns]);
  const errors = D.plus(expected.scaled(-1)).magnitudes().to1DArray();
  assertLessOrEqual(errors.reduce((a, b) => Math.max(a, b)), tolerance);
}
