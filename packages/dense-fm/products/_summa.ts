// Products as sums of panel products, with the result staying where it is (SUMMA).

import { type Coefficient, type Operation, subview } from "@fermikit/kernels";
import type { Triangle, View } from "@fermikit/kernels";
import { evenSteps, ownedSteps, panelWidth, spread, type Step } from "../exchange/_panels.ts";
import { isSerial, lines, mapOf, otherAxis, storedAxis } from "../matrix/_parts.ts";
import { trianglePieces } from "../matrix/_triangle.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { Axis, IndexMap } from "../matrix/index_map.ts";

/** C ← α op(A) op(B) + β C, in all of C or in one triangle. */
export interface Product {
  readonly left?: Operation;
  readonly right?: Operation;
  readonly alpha?: Coefficient;
  readonly beta?: Coefficient;
  readonly triangle?: Triangle;
}

/** The product for double-precision operands that are known to fit. β is 1 by default. */
export function summa(A: DenseMatrix, B: DenseMatrix, C: DenseMatrix, product: Product): void {
  if (isSerial(C)) return multiplyPanels(A.local, B.local, C, product);
  if (C.rows === 0 || C.columns === 0) return;
  const longOfA = storedAxis("rows", product.left ?? "none");
  const longOfB = storedAxis("columns", product.right ?? "none");
  const innerOfA = otherAxis(longOfA), innerOfB = otherAxis(longOfB);
  const steps = innerSteps([mapOf(A, innerOfA), mapOf(B, innerOfB)], panelWidth(A, B, C));
  for (const { start, end } of steps) {
    multiplyPanels(
      spread(lines(A, innerOfA, start, end), longOfA, C.rowMap, "left"),
      spread(lines(B, innerOfB, start, end), longOfB, C.columnMap, "right"),
      C,
      start === 0 ? product : { ...product, beta: 1 },
    );
  }
}

/** The product for panels that `spread` has brought to C's rows and to its columns. */
export function multiplyPanels(A: View, B: View, C: DenseMatrix, product: Product): void {
  const { left = "none", right = "none", alpha = 1, beta = 1, triangle } = product;
  const { kernels, local } = C;
  if (!triangle) return kernels.gemm(left, right, alpha, A, B, beta, local);
  for (const { row, column, rows, columns, onDiagonal } of trianglePieces(C, triangle)) {
    const a = panelLines(A, storedAxis("rows", left), row, rows);
    const b = panelLines(B, storedAxis("columns", right), column, columns);
    const c = subview(local, row, column, rows, columns);
    if (onDiagonal) kernels.gemmt(triangle, left, right, alpha, a, b, beta, c);
    else kernels.gemm(left, right, alpha, a, b, beta, c);
  }
}

/** `count` rows or columns of a local panel. */
export function panelLines(panel: View, axis: Axis, start: number, count: number): View {
  return axis === "rows"
    ? subview(panel, start, 0, count, panel.columns)
    : subview(panel, 0, start, panel.rows, count);
}

/** Single blocks go by broadcast; smaller ones are gathered. An empty sum still applies β. */
function innerSteps(maps: IndexMap[], width: number): Step[] {
  const map = maps.find(({ ranks }) => ranks > 1) ?? maps[0];
  if (map.size === 0) return [{ start: 0, end: 0 }];
  return 2 * map.blockSize > width ? ownedSteps(map, width) : evenSteps(map.size, width);
}
