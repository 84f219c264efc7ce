import type { View } from "@fermikit/kernels";
import type { Device } from "../device/device.ts";

/** Places in a device's pattern. */
export interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** One of each pair of mirror images, in or left of the diagonal block. */
export function lowerEntries({ size, hamiltonian, blocks: { blockOf } }: Device): Entries {
  const { rowStarts, columnIndices } = hamiltonian, count = (rowStarts[size] + size) / 2;
  const rows = new Int32Array(count), columns = new Int32Array(count);
  for (let i = 0, next = 0; i < size; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const j = columnIndices[k];
      if ((blockOf[j] - blockOf[i] || j - i) > 0) continue;
      rows[next] = i;
      columns[next++] = j;
    }
  }
  return { rows, columns };
}

/** Copies those entries out of whole block rows (lower, diagonal and upper block). */
export function gatherEntries(
  { blocks: { blockOf, placeOf } }: Device,
  { rows, columns }: Entries,
  blockRows: readonly (readonly (View | undefined)[])[],
  values: Float64Array,
): void {
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k], j = columns[k];
    const { data, offset, stride } = blockRows[blockOf[i]][blockOf[j] - blockOf[i] + 1]!;
    const at = 2 * (offset + placeOf[i] + placeOf[j] * stride);
    values[2 * k] = data[at];
    values[2 * k + 1] = data[at + 1];
  }
}
