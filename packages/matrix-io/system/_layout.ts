// Small operations on the three layouts.

import type { Layout, Operators, PeriodicMatrix } from "../types.ts";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { blochSum } from "../periodic/bloch_sum.ts";

/** The same operators, each transformed. */
export function mapOperators<A, B>(
  operators: Operators<A>,
  transform: (matrix: A) => B,
): Operators<B> {
  const { hamiltonians, overlap } = operators;
  return {
    hamiltonians: hamiltonians.map((matrix) => transform(matrix)),
    ...overlap !== undefined && { overlap: transform(overlap) },
  };
}

/** The operators of a layout: one set, or one for each k-point. */
export function operatorSets(layout: Layout): Operators<CsrMatrix | PeriodicMatrix>[] {
  return layout.kind === "k-points" ? layout.points : [layout];
}

/** Rows and columns of the first matrix. */
export function shapeOf(layout: Layout): [number, number] {
  const [first] = operatorSets(layout)[0].hamiltonians;
  return "images" in first ? [first.size, first.size] : [first.rows, first.columns];
}

/** Whether any matrix couples different cells. */
export function couplesCells(model: Operators<PeriodicMatrix>): boolean {
  return [...model.hamiltonians, model.overlap].some((matrix) =>
    matrix?.images.some(({ cell }) => cell.some((r) => r !== 0))
  );
}

/** A periodic model at Γ. */
export function atGamma(model: Operators<PeriodicMatrix>): Layout & { kind: "single" } {
  return { kind: "single", ...mapOperators(model, (matrix) => blochSum(matrix, [0, 0, 0])) };
}

/** The layout of a model that, if it has no other cell than its own, is not known to be periodic. */
export function periodicIfCoupled(model: Operators<PeriodicMatrix>): Layout {
  return couplesCells(model) ? { kind: "periodic", ...model } : atGamma(model);
}
