/** The error for an overlap that is not positive definite. */
export function indefiniteOverlapError(detail?: string): RangeError {
  return new RangeError(
    `Cannot use the overlap: it is not positive definite${detail ? ` (${detail})` : ""}, ` +
      `if the Hamiltonian and the overlap were given in the wrong order, swap them`,
  );
}

/** Rounding changes occupations by about this times the condition number of the overlap. */
const ROUNDING = Number.EPSILON;

/** Up to this condition number, an overlap adds nothing to the rounding that a fit allows for. */
export const MILD_CONDITION = 32;

/** Inertia counts cannot tell an overlap with a larger condition number from a singular one. */
export const RESOLVED_CONDITION = 1e10;

/** The largest condition number of the overlap that needs no warning at this tolerance. */
export function harmlessCondition(tolerance: number): number {
  return Math.min(1e8, tolerance / ROUNDING / 10);
}

/**
 * Refuses an overlap whose condition number, after scaling to a unit diagonal, puts the tolerance
 * out of reach. Returns a warning if it comes close to that.
 */
export function judgeOverlapCondition(condition: number, tolerance: number): string[] {
  if (condition <= harmlessCondition(tolerance)) return [];
  if (condition === Infinity) {
    throw new RangeError(
      `Cannot use the overlap: it is ill-conditioned (condition number above ` +
        `${RESOLVED_CONDITION.toExponential(0)}), remove nearly dependent basis functions`,
    );
  }
  const size = `condition number about ${condition.toExponential(0)}`;
  if (!(condition * ROUNDING <= 10 * tolerance)) {
    throw new RangeError(
      `Cannot reach tolerance ${tolerance}: the overlap is ill-conditioned (${size}), ` +
        `remove nearly dependent basis functions or loosen the tolerance`,
    );
  }
  return [`The overlap is ill-conditioned (${size}): rounding may come near the tolerance`];
}
