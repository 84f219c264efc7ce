import type { Front, Tree } from "./_types.ts";

/**
 * The supernodes in the postorder that needs the least workspace. A parent's front is opened only
 * after its first child is finished, so the hungriest child goes first, as shown by Liu. Also
 * the entries that each subtree needs on one rank.
 */
export function leanPostorder(
  { parents, columnStarts, rowStarts }: Tree,
): { order: Int32Array; peaks: Float64Array } {
  const count = parents.length;
  const sizeOf = (s: number) =>
    (columnStarts[s + 1] - columnStarts[s] + rowStarts[s + 1] - rowStarts[s]) ** 2;
  const hungriest = new Int32Array(count).fill(-1), nodes = new Int32Array(count).fill(1);
  const peaks = new Float64Array(count), others = new Float64Array(count);
  for (let s = 0; s < count; s++) {
    const first = hungriest[s], parent = parents[s];
    peaks[s] = first < 0
      ? sizeOf(s)
      : Math.max(peaks[first], sizeOf(s) + Math.max(sizeOf(first), others[s]));
    if (parent < 0) continue;
    nodes[parent] += nodes[s];
    const rival = hungriest[parent];
    if (rival < 0 || peaks[s] > peaks[rival]) hungriest[parent] = s;
    if (rival >= 0) others[parent] = Math.max(others[parent], Math.min(peaks[s], peaks[rival]));
  }

  // Each subtree gets a range of places. Its root takes the last, and deals out the rest.
  const order = new Int32Array(count), ends = new Int32Array(count), starts = new Int32Array(count);
  for (let s = count - 1, free = count; s >= 0; s--) {
    const parent = parents[s];
    if (parent < 0) starts[s] = free -= nodes[s];
    else starts[s] = hungriest[parent] === s ? starts[parent] : ends[parent] -= nodes[s];
    order[ends[s] = starts[s] + nodes[s] - 1] = s;
  }
  return { order, peaks };
}

/**
 * Sets the offsets of the fronts and returns the size of the workspace. A front lives from the end
 * of its first child to its own end. With parents and children on opposite ends of the workspace,
 * both ends are stacks, also for the inversion, which runs backwards.
 */
export function placeFronts(fronts: readonly Front[]): number {
  // Until the size is known, a negative offset counts from the end.
  for (let k = fronts.length - 1; k >= 0; k--) {
    const { parent } = fronts[k];
    fronts[k].offset = parent && parent.offset >= 0 ? -1 : 0;
  }
  let start = 0, end = 0, peak = 0;
  const sizeOf = (front: Front) => Math.max(4, front.stride * front.columns.indices.length);
  const push = (front: Front) => {
    if (front.offset < 0) front.offset = -(end += sizeOf(front));
    else front.offset = (start += sizeOf(front)) - sizeOf(front);
    peak = Math.max(peak, start + end);
  };
  for (const front of fronts) {
    if (!front.firstChild) push(front);
    if (front.parent?.firstChild === front) push(front.parent);
    if (front.offset < 0) end -= sizeOf(front);
    else start -= sizeOf(front);
  }
  for (const front of fronts) if (front.offset < 0) front.offset += peak;
  return peak;
}
