// Products with a matrix of which one triangle is stored.

import type { Coefficient, Side, Symmetry, Triangle } from "@fermikit/kernels";
import { mirrorTriangle } from "../elementwise/copy.ts";
import { evenSteps, panelWidth } from "../exchange/_panels.ts";
import { diagonalBlock, isSerial, lines, mixedAxis } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { summa } from "./_summa.ts";

export interface SymmetricProduct {
  readonly side: Side;
  readonly triangle: Triangle;
  readonly symmetry: Symmetry;
  readonly alpha: Coefficient;
  readonly beta: Coefficient;
}

/** C ← α A B + β C, or α B A + β C, for double-precision operands that are known to fit. */
export function symmetricProduct(
  A: DenseMatrix,
  B: DenseMatrix,
  C: DenseMatrix,
  { side, triangle, symmetry, alpha, beta }: SymmetricProduct,
): void {
  if (isSerial(C)) {
    return C.kernels.symm(side, triangle, symmetry, alpha, A.local, B.local, beta, C.local);
  }
  if (beta !== 1) C.kernels.scale(beta, C.local);
  const axis = mixedAxis(side), mirror = symmetry === "hermitian" ? "adjoint" : "transpose";
  for (const { start, end } of evenSteps(A.rows, panelWidth(A, B, C))) {
    const inner = lines(B, axis, start, end);
    // The part of A that takes these lines of B to the lines of C from `first` up to `last`
    const addPart = (first: number, last: number, block?: DenseMatrix) => {
      const asColumns = (first >= end) === (triangle === "lower");
      const stored = block ??
        (asColumns
          ? A.view({ row: first, rows: last - first, column: start, columns: end - start })
          : A.view({ row: start, rows: end - start, column: first, columns: last - first }));
      const operation = block || asColumns === (side === "left") ? "none" : mirror;
      const target = lines(C, axis, first, last);
      if (side === "left") summa(stored, inner, target, { left: operation, alpha });
      else summa(inner, stored, target, { right: operation, alpha });
    };
    const block = diagonalBlock(A, start, end).clone();
    mirrorTriangle(block, { triangle, symmetry });
    addPart(0, start);
    addPart(start, end, block);
    addPart(end, A.rows);
  }
}
