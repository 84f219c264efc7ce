import type { Complex, View } from "@fermikit/kernels";
import type { Device } from "../device/device.ts";
import type { Algebra } from "./_algebra.ts";

/** Three blocks of one block row. Those beyond the ends have no columns. */
export type BlockRow = readonly [lower: View, diagonal: View, upper: View];

/** A block row of αS + βH. */
export function blockRow(
  algebra: Algebra,
  device: Device,
  block: number,
  alpha: Complex,
  beta: number,
): BlockRow {
  const { starts, orbitals, blockOf, placeOf } = device.blocks;
  const { rowStarts, columnIndices, scalar, values: H } = device.hamiltonian;
  const S = device.overlap.values, { re, im } = alpha;
  const sizeOf = (b: number) => b < 0 || b + 1 === starts.length ? 0 : starts[b + 1] - starts[b];
  const rows = sizeOf(block), blank = (b: number) => algebra.zeros(rows, sizeOf(b));
  const row = [blank(block - 1), blank(block), blank(block + 1)] as const;
  for (let i = 0; i < rows; i++) {
    const orbital = orbitals[starts[block] + i];
    for (let k = rowStarts[orbital], end = rowStarts[orbital + 1]; k < end; k++) {
      const column = columnIndices[k], { data, offset } = row[blockOf[column] - block + 1];
      const at = 2 * (offset + i + placeOf[column] * rows);
      if (scalar === "real") {
        data[at] = re * S[k] + beta * H[k];
        data[at + 1] = im * S[k];
      } else {
        data[at] = re * S[2 * k] - im * S[2 * k + 1] + beta * H[2 * k];
        data[at + 1] = re * S[2 * k + 1] + im * S[2 * k] + beta * H[2 * k + 1];
      }
    }
  }
  return row;
}
