import type { Complex } from "@fermikit/kernels";
import { type PackedMatrix, type Pencil, PivotError } from "@fermikit/selinv";

/** G = (H − zS)⁻¹, and what rounding has done to it. */
export interface CheckedInverse {
  readonly matrix: PackedMatrix;
  /** tr(G S). */
  readonly trace: Complex;
  /** |tr(G (H − zS)) / n − 1|. */
  readonly defect: number;
  /** The inversions that it took. */
  readonly attempts: number;
}

/** What is asked of an inverse. */
export interface InverseOptions {
  /** Relative to the norm of G. */
  readonly tolerance: number;
  /** A defect that stricter pivots are known not to remove. */
  readonly unavoidable: number;
  readonly into?: PackedMatrix;
}

/** The least limit on the growth of pivots, and the factor by which a limit is lowered. */
const LEAST_GROWTH = 10, TIGHTENING = 100;

/**
 * Inverts at z. Strict pivoting costs fill, so it is used only once the trace has shown that it is
 * needed. Collective over the ranks of the pencil.
 */
export function checkedInverse(
  pencil: Pencil,
  z: Complex,
  { tolerance, unavoidable, into }: InverseOptions,
): CheckedInverse {
  const { size } = pencil;
  const invert = (growthLimit: number, last?: CheckedInverse): CheckedInverse => {
    const matrix = pencil.invert(z, { into: last?.matrix ?? into, growthLimit });
    const { hamiltonian: h, overlap: s } = pencil.traces(matrix);
    const re = h.re - z.re * s.re + z.im * s.im - size;
    const defect = Math.hypot(re, h.im - z.re * s.im - z.im * s.re) / size;
    return { matrix, trace: s, defect, attempts: (last?.attempts ?? 0) + 1 };
  };

  // An inverse can lose the square of the growth of its pivots.
  let limit = Math.sqrt(tolerance / Number.EPSILON), inverse = invert(limit);
  // The errors of the rows add up like random numbers, and the trace has its own rounding.
  const { re, im } = inverse.trace;
  const noise = Number.EPSILON * (1 + Math.hypot(z.re, z.im) * Math.hypot(re, im) / size);
  const futile = Math.min(Math.max(100 * noise, 4 * unavoidable), tolerance / 2);
  const acceptable = Math.max(tolerance / Math.sqrt(size), futile);
  while (inverse.defect > acceptable && limit > LEAST_GROWTH) {
    limit = Math.max(Math.min(limit, 1e4) / TIGHTENING, LEAST_GROWTH);
    try {
      inverse = invert(limit, inverse);
    } catch (error) {
      if (error instanceof PivotError) break;
      throw error;
    }
  }
  return inverse;
}
