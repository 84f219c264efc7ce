// Sets aside the eigenpairs that a rank-one update leaves as they are, to rounding.

/** A rotation that moves the weight of column `emptied` into column `kept`. */
export interface Deflating {
  readonly kept: number;
  readonly emptied: number;
  readonly cosine: number;
  readonly sine: number;
}

export interface Deflation {
  /** The columns that the update mixes, by rising d. */
  readonly active: number[];
  readonly deflated: number[];
  /** To be applied to the columns in this order. */
  readonly rotations: Deflating[];
}

/** Deflates diag(d) + ρ z zᵀ with |z| = 1 and ρ ≥ 0, and rotates d and z with it. */
export function deflate(d: Float64Array, z: Float64Array, rho: number): Deflation {
  const largest = d.reduce((most, value) => Math.max(most, Math.abs(value)), rho);
  // The matrix is scaled to about 1, and the floor keeps the secular equation clear of underflow.
  const tolerance = 4 * Number.EPSILON * Math.max(largest, 1e-30);
  const active: number[] = [], deflated: number[] = [], rotations: Deflating[] = [];
  for (const column of [...d.keys()].sort((a, b) => d[a] - d[b])) {
    if (rho * Math.abs(z[column]) <= tolerance) {
      deflated.push(column);
      continue;
    }
    const previous = active.at(-1);
    if (previous !== undefined) {
      const weight = Math.sqrt(z[column] ** 2 + z[previous] ** 2), gap = d[column] - d[previous];
      const cosine = z[column] / weight, sine = z[previous] / weight;
      if (Math.abs(gap * cosine * sine) <= tolerance) {
        rotations.push({ kept: column, emptied: previous, cosine, sine });
        d[previous] += sine * sine * gap;
        d[column] -= sine * sine * gap;
        z[column] = weight;
        deflated.push(active.pop()!);
      }
    }
    active.push(column);
  }
  return { active, deflated, rotations };
}
