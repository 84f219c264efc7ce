// Moves the entries of the sparse pattern into and out of the front with number f.

import type { Sweep } from "./_sweep.ts";

/** Adds the entries of H − zS. */
export function assembleEntries(sweep: Sweep, f: number): void {
  const { hamiltonian, overlap } = sweep.operands, { re, im } = sweep.shift;
  const { starts, places } = sweep.entries, { workspace: F, width } = sweep;
  const front = sweep.layout.fronts[f], { offset } = front, start = starts[f], end = starts[f + 1];
  const H = hamiltonian, S = overlap ?? hamiltonian;
  const a = overlap ? re : 0, b = overlap ? im : 0;

  if (sweep.scalar === "real") {
    for (let e = start; e < end; e++) F[offset + places[e]] += H[e] - a * S[e];
  } else if (sweep.operands.scalar === "real") {
    for (let e = start; e < end; e++) {
      const at = 2 * (offset + places[e]);
      F[at] += H[e] - a * S[e];
      F[at + 1] -= b * S[e];
    }
  } else {
    for (let e = start; e < end; e++) {
      const at = 2 * (offset + places[e]);
      F[at] += H[2 * e] - a * S[2 * e] + b * S[2 * e + 1];
      F[at + 1] += H[2 * e + 1] - a * S[2 * e + 1] - b * S[2 * e];
    }
  }
  if (overlap) return;
  for (const { rows, columns } of front.tiles) {
    const held = Math.min(rows.end - rows.start, columns.end - columns.start);
    for (let k = 0; k < held; k++) {
      const at = width * (offset + rows.start + k + (columns.start + k) * front.stride);
      F[at] -= re;
      if (width === 2) F[at + 1] -= im;
    }
  }
}

/** Copies the entries out. */
export function extractEntries(sweep: Sweep, f: number, values: Float64Array): void {
  const { starts, places } = sweep.entries, { workspace: F } = sweep;
  const { offset } = sweep.layout.fronts[f], start = starts[f], end = starts[f + 1];
  if (sweep.scalar === "real") {
    for (let e = start; e < end; e++) values[e] = F[offset + places[e]];
    return;
  }
  for (let e = start; e < end; e++) {
    const at = 2 * (offset + places[e]);
    values[2 * e] = F[at];
    values[2 * e + 1] = F[at + 1];
  }
}
