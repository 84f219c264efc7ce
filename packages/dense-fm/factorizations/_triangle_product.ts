// The last step of both inverses: the product of two triangular factors that share one matrix.

import { isSerial, quadrants } from "../matrix/_parts.ts";
import { panelWidth } from "../exchange/_panels.ts";
import { copyLocalTriangle, keepTriangle } from "../matrix/_triangle.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { summa } from "../products/_summa.ts";
import { sweep } from "../products/_sweep.ts";

/** A ← U L for a unit lower L and an upper U, or the lower triangle of A ← L† L. */
export function multiplyFactors(A: DenseMatrix, factors: "lu" | "cholesky"): void {
  if (A.rows <= (isSerial(A) ? 64 : panelWidth(A))) {
    const left = A.clone();
    if (factors === "lu") {
      keepTriangle(A, "upper");
      return sweep("trmm", left, A, { side: "right", diagonal: "unit" });
    }
    const product = A.clone();
    keepTriangle(product, "lower");
    sweep("trmm", left, product, { operation: "adjoint" });
    return copyLocalTriangle(product, A, "lower", true);
  }
  const { first, below, right, second } = quadrants(A);
  multiplyFactors(first, factors);
  if (factors === "lu") {
    // [U₁₁ L₁₁ + U₁₂ L₂₁, U₁₂ L₂₂; U₂₂ L₂₁, U₂₂ L₂₂]
    summa(right, below, first, {});
    sweep("trmm", second, right, { side: "right", diagonal: "unit" });
    sweep("trmm", second, below, { triangle: "upper" });
  } else {
    summa(below, below, first, { left: "adjoint", triangle: "lower" });
    sweep("trmm", second, below, { operation: "adjoint" });
  }
  multiplyFactors(second, factors);
}
