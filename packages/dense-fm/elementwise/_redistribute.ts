// Sums and copies between any two layouts on one grid, a few columns at a time.

import { type Coefficient, type Operation, scalarWidth } from "@fermikit/kernels";
import { evenSteps, panelWidth } from "../exchange/_panels.ts";
import { endOf, transfer } from "../exchange/_transfer.ts";
import { localColumn } from "../matrix/_entries.ts";
import { aligned, isSerial, lines, overlap, storedAxis } from "../matrix/_parts.ts";
import { asDouble, inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";

/** target ← α op(source) + β target, for any precisions, and also from real to complex. */
export function redistribute(
  source: DenseMatrix,
  target: DenseMatrix,
  operation: Operation = "none",
  alpha: Coefficient = 1,
  beta: Coefficient = 0,
): void {
  if (overlap(source, target)) source = source.clone();
  const { kernels, grid: { communicator } } = target;
  const alike = source.scalar === target.scalar && source.precision === "double" &&
    target.precision === "double";
  if (alike && (isSerial(target) || (operation === "none" && aligned(source, target)))) {
    if (alpha === 1 && beta === 0) return kernels.copy(operation, source.local, target.local);
    return kernels.add(operation, alpha, source.local, beta, target.local);
  }
  for (const { start, end } of evenSteps(target.columns, panelWidth(source, target))) {
    const from = asDouble(lines(source, storedAxis("columns", operation), start, end));
    inDouble(lines(target, "columns", start, end), (to) => {
      const ends = { source: endOf(withScalarOf(to, from)), target: endOf(to) };
      transfer({ communicator, kernels, ...ends, operation, alpha, beta });
    });
  }
}

/** A, or a complex copy of it where the model is complex. */
export function withScalarOf(model: Pick<DenseMatrix, "scalar">, A: DenseMatrix): DenseMatrix {
  if (scalarWidth(A.scalar) >= scalarWidth(model.scalar)) return A;
  const complex = A.like({ scalar: "complex" });
  for (let j = 0; j < A.columnMap.localSize; j++) {
    const from = localColumn(A, j), to = localColumn(complex, j);
    for (let i = 0; i < from.length; i++) to[2 * i] = from[i];
  }
  return complex;
}

/**
 * Walks the columns of `model` in steps, beside the same columns of each of the `others` in
 * double precision and in the model's layout.
 */
export function forAlignedColumns(
  model: DenseMatrix,
  others: readonly DenseMatrix[],
  visit: (model: DenseMatrix, others: DenseMatrix[]) => void,
): void {
  const ready = (A: DenseMatrix) => A.precision === "double" && aligned(A, model);
  if (ready(model) && others.every(ready)) return visit(model, [...others]);
  for (const { start, end } of evenSteps(model.columns, panelWidth(model))) {
    const part = lines(model, "columns", start, end);
    visit(
      part,
      others.map((other) => {
        const from = lines(other, "columns", start, end);
        if (ready(other)) return from;
        const copy = part.like({ scalar: other.scalar, precision: "double" });
        redistribute(from, copy);
        return copy;
      }),
    );
  }
}
