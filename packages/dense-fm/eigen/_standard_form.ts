import { mirrorTriangle } from "../elementwise/copy.ts";
import { panelWidth } from "../exchange/_panels.ts";
import { quadrants } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { summa } from "../products/_summa.ts";
import { sweep } from "../products/_sweep.ts";
import { symmetricProduct } from "../products/_symmetric.ts";

/** The lower triangle of H ← L⁻¹ H L⁻†, by halves, in about half the work of two solves. */
export function toStandardForm(H: DenseMatrix, L: DenseMatrix): void {
  if (H.rows <= panelWidth(H)) {
    mirrorTriangle(H);
    sweep("trsm", L, H, {});
    return sweep("trsm", L, H, { side: "right", operation: "adjoint" });
  }
  const h = quadrants(H), l = quadrants(L, h.first.rows);
  toStandardForm(h.first, l.first);
  sweep("trsm", l.first, h.below, { side: "right", operation: "adjoint" });
  // With Y = H₂₁ − ½ L₂₁ H₁₁: H₂₂ ← H₂₂ − Y L₂₁† − L₂₁ Y† and H₂₁ ← L₂₂⁻¹ (Y − ½ L₂₁ H₁₁)
  const half = {
    side: "right",
    triangle: "lower",
    symmetry: "hermitian",
    alpha: -0.5,
    beta: 1,
  } as const;
  const update = { right: "adjoint", alpha: -1, triangle: "lower" } as const;
  symmetricProduct(h.first, l.below, h.below, half);
  summa(h.below, l.below, h.second, update);
  summa(l.below, h.below, h.second, update);
  symmetricProduct(h.first, l.below, h.below, half);
  sweep("trsm", l.second, h.below, {});
  toStandardForm(h.second, l.second);
}
