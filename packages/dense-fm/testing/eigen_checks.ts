// The Hermitian and the generalized eigenproblem.

import { assert } from "@std/assert";
import * as fm from "../mod.ts";
import { assertClose, Reference } from "./reference.ts";
import { poison, type Setting } from "./setting.ts";

/** Checks residuals, orthogonality and order, and returns the values. */
export function assertDiagonalizes(
  setting: Setting,
  H: Reference,
  what: string,
  S?: Reference,
): Float64Array {
  const lower = (M: Reference) => setting.holding(M.triangle("lower", poison(M)));
  const { values, vectors } = fm.diagonalizeInPlace(lower(H), { overlap: S && lower(S) });
  const C = Reference.of(vectors), SC = S?.times(C) ?? C;
  assertClose(C.op("adjoint").times(SC), Reference.identity(H.rows), `${what}: orthogonality`);
  assertClose(
    H.times(C),
    SC.map(({ re, im }, _, j) => ({ re: re * values[j], im: im * values[j] })),
    what,
  );
  assert(values.every((value, k) => k === 0 || value >= values[k - 1]), `${what}: order`);
  if (H.rows > 45 && setting.grid.communicator.size > 1) return values;
  const alone = fm.eigenvaluesInPlace(lower(H), { overlap: S && lower(S) });
  assertClose(Reference.diagonal(alone), Reference.diagonal(values), `${what}: values alone`);
  return values;
}

function tridiagonal(
  size: number,
  diagonal: (k: number) => number,
  off: (k: number) => number,
): Reference {
  return new Reference(size, size, (i, j) => {
    return i === j ? diagonal(i) : Math.abs(i - j) === 1 ? off(Math.min(i, j)) : 0;
  });
}

export const EIGEN_CHECKS: Record<string, (setting: Setting) => void> = {
  "diagonalizeInPlace() solves standard and generalized problems"(setting) {
    for (const size of [1, 2, 47]) assertDiagonalizes(setting, setting.hermitian(size), `${size}`);
    for (const size of [3, 43]) {
      assertDiagonalizes(
        setting,
        setting.hermitian(size),
        "overlap",
        setting.positiveDefinite(size),
      );
    }
  },

  "100×100 and 3×3 problems with clustered levels give the exact values"(setting) {
    for (const size of [100, 3]) {
      // Clusters of ten: exactly degenerate, and then split by 1e-15, 1e-14, …
      const levels = Array.from({ length: size }, (_, k) => {
        const cluster = Math.floor(k / 10);
        return cluster - 4 + (cluster === 0 ? 0 : (k % 10) * 10 ** (cluster - 16));
      });
      const Q = setting.unitary(size),
        H = Q.times(Reference.diagonal(levels)).times(Q.op("adjoint"));
      const values = assertDiagonalizes(setting, H, "clusters");
      assertClose(Reference.diagonal(values), Reference.diagonal(levels), "levels");
    }
  },
};

export const HARD_SPECTRA: Record<string, Reference> = {
  zero: tridiagonal(45, () => 0, () => 0),
  diagonal: tridiagonal(45, (k) => (k * 7) % 5, () => 0),
  chain: tridiagonal(90, () => 0, () => -1),
  "glued Wilkinson": tridiagonal(
    105,
    (k) => Math.abs(k % 21 - 10),
    (k) => k % 21 === 20 ? 1e-9 : 1,
  ),
  graded: tridiagonal(80, (k) => 10 ** -(3 * k), (k) => 10 ** -(3 * k + 1)),
  "nearly the identity": tridiagonal(80, () => 1, (k) => 1e-14 * Math.sin(k)),
  huge: tridiagonal(50, (k) => 1e200 * Math.cos(k), () => 1e200),
  tiny: tridiagonal(50, (k) => 1e-200 * Math.cos(k), () => 1e-200),
  "rank one": new Reference(60, 60, () => 1),
};
