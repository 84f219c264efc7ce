// The limits that docs/formats.md states.

/** Rows or columns of one matrix. */
export const MAX_ORDER = 100_000_000;
/** Entries of one matrix, both triangles counted. */
export const MAX_ENTRIES = 1_000_000_000;
/** Each component of a lattice vector. */
export const MAX_CELL = 32_767;
/** Cell images of a periodic matrix, and points of a k-mesh. */
export const MAX_POINTS = 1_000_000;
/** Bytes in a line that is read as a whole, and in a single word. */
export const MAX_LINE = 1 << 20;

/** What a compressed stream of this length may expand to. */
export function maxExpanded(compressed: number): number {
  return 2 ** 28 + 100 * compressed;
}

/** Why a matrix of this size is refused, or undefined if it is within the limits. */
export function sizeProblem(rows: number, columns: number, entries: number): string | undefined {
  if (![rows, columns, entries].every((count) => Number.isInteger(count) && count >= 0)) {
    return `${rows} × ${columns} with ${entries} entries is not the size of a matrix`;
  }
  const order = Math.max(rows, columns);
  if (order > MAX_ORDER) return `the order ${order} is above the limit of ${MAX_ORDER}`;
  if (entries > MAX_ENTRIES) return `${entries} entries are above the limit of ${MAX_ENTRIES}`;
  // Rows cost memory even when they are empty, so a few bytes must not be able to claim many.
  if (order > 2 ** 22 + 16 * entries) {
    return `${order} rows with only ${entries} entries are above the limit on empty rows`;
  }
}
