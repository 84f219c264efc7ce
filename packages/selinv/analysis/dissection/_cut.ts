import type { Graph } from "../_graph.ts";

/** The side of a vertex that lies between sides 0 and 1. */
export const SEPARATOR = 2;

/** Two sides of a graph with no edge between them, and the separator. */
export interface Cut {
  /** 0, 1 or `SEPARATOR` for each vertex. */
  readonly sides: Uint8Array;
  /** The separator's rows. */
  readonly rows: number;
  /** See {@linkcode cutCost}. */
  readonly cost: number;
}

/** Favors a small separator between sides of like weight. Infinite if a side is empty. */
export function cutCost(first: number, second: number, separator: number): number {
  return (separator + 0.5) / (first * second);
}

/** The cheaper cut; the first among equals. */
export function cheaper<T extends { readonly cost: number }>(a: T, b: T): T {
  return b.cost < a.cost ? b : a;
}

/** The rows on sides 0 and 1 and in the separator. */
export function weighSides({ size, weights }: Graph, sides: Uint8Array): Int32Array {
  const totals = new Int32Array(3);
  for (let v = 0; v < size; v++) totals[sides[v]] += weights[v];
  return totals;
}
