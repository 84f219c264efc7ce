// Mulliken populations. An outer layer overlaps with the lead's next layer too, and without its half
// of that overlap a perfect wire would have fewer states at the device's ends.

import type { Complex, View } from "@fermikit/kernels";
import { type BlockRow, blockRow } from "../green/_block_row.ts";
import { type GreenFunction, type Side, SIDES } from "../green/_green_function.ts";

/**
 * With 0 the outer layer, 1 the next one and g the lead's own Green's function, G₁₀ = −g A₁₀ G₀₀.
 * So tr(S₀₁ G₁₀) = tr(`outgoing` G₀₀), and its mean with tr(G₀₁ S₁₀) is tr(`mean` G₀₀).
 */
export function leadOverlaps(green: GreenFunction, side: Side): { outgoing: View; mean: View } {
  const { algebra } = green, { layer, outward, inward, selfEnergy } = green.surfaces[side];
  const { overlap } = green.device.leads[side].outward;
  const solve = algebra.solver(algebra.sum(1, layer, -1, selfEnergy));
  const outgoing = algebra.product(overlap, solve(inward), -1);
  const incoming = algebra.product(outward, solve(algebra.scaled(1, overlap, "adjoint")), -1);
  return { outgoing, mean: algebra.sum(0.5, outgoing, 0.5, incoming) };
}

/** What the overlap with both leads adds to tr(G S). */
export function boundaryTrace(green: GreenFunction, rows: readonly BlockRow[]): Complex {
  const [left, right] = SIDES.map((side) =>
    green.algebra.trace(leadOverlaps(green, side).mean, green.outerCorner(side, (b) => rows[b][1]))
  );
  return { re: left.re + right.re, im: left.im + right.im };
}

/** −Im tr(G S) / π over the device's rows, for one spin. */
export function statesPerEnergy(green: GreenFunction): number {
  const rows = green.blockRows();
  let trace = boundaryTrace(green, rows).im;
  rows.forEach((row, block) => {
    blockRow(green.algebra, green.device, block, { re: 1, im: 0 }, 0).forEach((S, k) => {
      trace += green.algebra.kernels.dot("adjoint", S, row[k]).im;
    });
  });
  return -trace / Math.PI;
}
