// Orbitals at one distance from the left lead couple only to those one step nearer or farther, so
// the distances make the matrix block tridiagonal, however its rows are ordered.

import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Blocks } from "./device.ts";

/** A dense block of this order takes 1 GB, and the recursion holds several. */
const LARGEST_BLOCK = 8192;
/** Thinner blocks are joined, since their time would go into the calls. */
const SMALLEST_BLOCK = 8;

/** Refuses a block that is too large to handle densely. */
export function checkBlockSize(orbitals: number): void {
  if (orbitals <= LARGEST_BLOCK) return;
  throw new RangeError(
    `Cannot handle a cross section of ${orbitals} orbitals: the limit is ${LARGEST_BLOCK}, ` +
      `use a narrower device`,
  );
}

/** Blocks from the left lead's outer layer to the right one's. */
export function partition(pattern: CsrPattern, layerSize: number): Blocks {
  const size = pattern.rows, distances = measureDistances(pattern, layerSize);
  const length = distances[size - 1], stride = Math.ceil(SMALLEST_BLOCK * (length + 1) / size);
  // What lies farther than the right lead, such as a dead end, is folded back and forth.
  const blockOf = distances.map((distance) =>
    Math.floor((length - Math.abs(length - distance % (2 * length))) / stride)
  );
  const starts = new Int32Array(blockOf[size - 1] + 2);
  const placeOf = blockOf.map((block) => starts[block + 1]++);
  for (let block = 1; block < starts.length; block++) {
    checkBlockSize(starts[block]);
    starts[block] += starts[block - 1];
  }
  const orbitals = new Int32Array(size);
  for (let i = 0; i < size; i++) orbitals[starts[blockOf[i]] + placeOf[i]] = i;
  return { starts, orbitals, blockOf, placeOf };
}

/** Breadth first from the first layer. The last layer is reached all at once. */
function measureDistances(pattern: CsrPattern, layerSize: number): Int32Array {
  const { rows: size, rowStarts, columnIndices } = pattern, lastLayer = size - layerSize;
  const distances = new Int32Array(size).fill(-1), queue = new Int32Array(size);
  let tail = 0, unreached = size - 1;
  const reach = (orbital: number, distance: number): void => {
    const [from, to] = orbital < lastLayer ? [orbital, orbital + 1] : [lastLayer, size];
    for (let i = from; i < to; i++) distances[queue[tail++] = i] = distance;
  };
  for (let i = 0; i < layerSize; i++) reach(i, 0);
  for (let head = 0; head < size; head++) {
    if (head === tail) {
      // A part that is not connected to those before it follows them.
      while (distances[unreached] >= 0) unreached--;
      reach(unreached, distances[queue[head - 1]] + 1);
    }
    const i = queue[head];
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      if (distances[columnIndices[k]] < 0) reach(columnIndices[k], distances[i] + 1);
    }
  }
  return distances;
}
