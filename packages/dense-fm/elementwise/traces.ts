import type { Complex } from "@fermikit/kernels";
import { checkCompatible, checkSameGrid, checkSameSize, checkSquare } from "../matrix/_checks.ts";
import { forDiagonal } from "../matrix/_entries.ts";
import { asDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { forAlignedColumns } from "./_redistribute.ts";

/** Options of {@link dot} and {@link contractedTraces}. */
export interface DotOptions {
  /** True by default; false takes Aᵀ in place of A†. */
  readonly conjugate?: boolean;
}

/** The sum of the diagonal. */
export function trace(A: DenseMatrix): Complex {
  checkSquare("take the trace", A);
  const sum = new Float64Array(2);
  forDiagonal(A, (_, at) => {
    sum[0] += A.data[at];
    if (A.scalar === "complex") sum[1] += A.data[at + 1];
  });
  A.grid.communicator.allReduce(sum, "sum");
  return { re: sum[0], im: sum[1] };
}

/** tr(A† B) = Σ conj(Aᵢⱼ) Bᵢⱼ, without forming the product. */
export function dot(A: DenseMatrix, B: DenseMatrix, options?: DotOptions): Complex {
  return contractedTraces([[A]], [[B]], options)[0][0];
}

/**
 * The table Tᵢⱼ = Σₖ tr(A[i][k]† B[j][k]) for lists of matrices on one grid, in one reduction.
 *
 * @example
 * ```ts
 * import { contractedTraces, DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const up = DenseMatrix.from([[1, 2]]), down = DenseMatrix.from([[3, 4]]);
 * assertEquals(contractedTraces([[up, down]], [[up, up]]), [[{ re: 16, im: 0 }]]);
 * ```
 */
export function contractedTraces(
  A: readonly (readonly DenseMatrix[])[],
  B: readonly (readonly DenseMatrix[])[],
  options: DotOptions = {},
): Complex[][] {
  const operation = options.conjugate === false ? "transpose" : "adjoint", first = A[0]?.[0];
  const sums = new Float64Array(2 * A.length * B.length);
  A.forEach((lefts, i) =>
    B.forEach((rights, j) => {
      if (lefts.length !== rights.length) {
        throw new RangeError(
          `Cannot contract lists of ${lefts.length} and ${rights.length} matrices: give equal ones`,
        );
      }
      lefts.forEach((left, k) => {
        checkSameGrid("take the trace of a product", first, left);
        checkCompatible("take the trace of a product", left, rights[k]);
        checkSameSize("take the trace of a product", left, rights[k]);
        forAlignedColumns(left, [rights[k]], (left, [right]) => {
          const { re, im } = left.kernels.dot(operation, asDouble(left).local, right.local);
          sums[2 * (i * B.length + j)] += re;
          sums[2 * (i * B.length + j) + 1] += im;
        });
      });
    })
  );
  first?.grid.communicator.allReduce(sums, "sum");
  const sumAt = (at: number) => ({ re: sums[2 * at], im: sums[2 * at + 1] });
  return A.map((_, i) => B.map((_, j) => sumAt(i * B.length + j)));
}
