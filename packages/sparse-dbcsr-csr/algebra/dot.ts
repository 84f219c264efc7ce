import { type Complex, scalarWidth } from "@fermikit/kernels";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { MIRRORS } from "../matrix/form.ts";
import { forCommonBlocks } from "../storage/storage.ts";
import { align } from "./add.ts";
import { diagonal } from "./vectors.ts";

/** A sum that carries its rounding error along, so that the error does not grow with the terms. */
class CompensatedSum {
  #sum = 0;
  #error = 0;

  add(term: number): void {
    const sum = this.#sum + term, added = sum - this.#sum;
    this.#error += (this.#sum - (sum - added)) + (term - added);
    this.#sum = sum;
  }

  get value(): number {
    return this.#sum + this.#error;
  }
}

/** tr(A), for a matrix whose block rows and columns have the same sizes. */
export function trace(A: BlockMatrix): Complex {
  const parts = [new CompensatedSum(), new CompensatedSum()], width = scalarWidth(A.scalar);
  diagonal(A).forEach((entry, k) => parts[k % width].add(entry));
  return { re: parts[0].value, im: parts[1].value };
}

/** tr(A† B), the sum of conj(A(i, j)) · B(i, j). */
export function dot(A: BlockMatrix, B: BlockMatrix): Complex {
  const [{ storage: X, scalar, symmetry }, { storage: Y }] = align("take a dot product", A, B);
  const x = X.values, y = Y.values, real = new CompensatedSum(), imaginary = new CompensatedSum();
  forCommonBlocks(X, Y, (a, b, i, j) => {
    const start = X.offsets[a], end = X.offsets[a + 1], shift = Y.offsets[b] - start;
    let re = 0, im = 0;
    for (let k = start; k < end; k++) re += x[k] * y[k + shift];
    if (scalar === "complex") {
      for (let k = start; k < end; k += 2) im += x[k] * y[k + shift + 1] - x[k + 1] * y[k + shift];
    }
    // The mirror image adds the same term again, or its conjugate.
    const copies = symmetry === "general" || i === j ? 1 : 2;
    real.add(copies * re);
    if (!MIRRORS[symmetry].conjugate) imaginary.add(copies * im);
  });
  const sums = Float64Array.of(real.value, imaginary.value);
  A.layout.grid.communicator.allReduce(sums, "sum");
  return { re: sums[0], im: sums[1] };
}
