import { MAX_ANGULAR_MOMENTUM, primitiveNormalizer, type Shell } from "../basis/shell.ts";
import { type AngularFactors, angularFactors } from "./_angular_factors.ts";

/** A shell with what the integrals need of it. */
export interface PreparedShell {
  readonly shell: Shell;
  readonly angular: AngularFactors;
  /** Primitives with exp(−ab/(a + b) d²) below exp(−decay) of both shells are negligible. */
  readonly decay: number;
  /** Shells farther apart than the sum of their radii do not overlap. */
  readonly radius: number;
}

export function prepareShell(shell: Shell, threshold: number): PreparedShell {
  const { exponents, coefficients, angularMomentum: l } = shell;
  let amplitude = 0;
  exponents.forEach((a, k) =>
    amplitude += Math.abs(coefficients[k]) / primitiveNormalizer(shell, a)
  );
  // Normalized primitives overlap by at most (2x)^((l + l′)/2) exp(−x), with x = ab/(a + b) d² ≥ 1.
  const plain = Math.max(1, Math.log(amplitude ** 2 / Math.max(threshold, 1e-100))) + 2;
  const decay = plain + l * Math.log(4 * plain + 8 * l);
  const radius = Math.sqrt(decay / Math.min(...exponents));
  return { shell, angular: angularFactors(shell), decay, radius };
}

const STRIDE = MAX_ANGULAR_MOMENTUM + 1;
const MAX_MONOMIALS = STRIDE * (STRIDE + 1) / 2;

/** Overlaps of two shells by the recurrence of Obara and Saika. */
export class ShellPairIntegrator {
  /** The last result: ⟨m|m′⟩ at m · (functions of the second shell) + m′. */
  readonly block = new Float64Array(MAX_MONOMIALS ** 2);
  readonly #monomials = new Float64Array(MAX_MONOMIALS ** 2);
  readonly #half = new Float64Array(MAX_MONOMIALS);
  readonly #axes = [0, 1, 2].map(() => new Float64Array(STRIDE * STRIDE));

  /** Fills `block` and returns its largest magnitude. After 0, `block` is undefined. */
  integrate(A: PreparedShell, B: PreparedShell): number {
    if (!this.#contract(A, B)) return 0;
    const { block } = this, cartesian = this.#monomials, half = this.#half;
    const { monomials: na, weights: wa } = A.angular, { monomials: nb, weights: wb } = B.angular;
    let largest = 0, at = 0;
    for (let m = 0; m < A.angular.functions; m++) {
      for (let u = 0; u < nb; u++) {
        let sum = 0;
        for (let t = 0; t < na; t++) sum += wa[m * na + t] * cartesian[t * nb + u];
        half[u] = sum;
      }
      for (let n = 0; n < B.angular.functions; n++) {
        let sum = 0;
        for (let u = 0; u < nb; u++) sum += half[u] * wb[n * nb + u];
        block[at++] = sum;
        largest = Math.max(largest, Math.abs(sum));
      }
    }
    return largest;
  }

  /** Sums the overlaps of the monomials over the primitives; false if all are negligible. */
  #contract(A: PreparedShell, B: PreparedShell): boolean {
    const { center: from, exponents: as, coefficients: ca, angularMomentum: la } = A.shell;
    const { center: to, exponents: bs, coefficients: cb, angularMomentum: lb } = B.shell;
    const { monomials: na, powers: pa } = A.angular, { monomials: nb, powers: pb } = B.angular;
    const dx = to[0] - from[0], dy = to[1] - from[1], dz = to[2] - from[2];
    const squared = dx * dx + dy * dy + dz * dz;
    const limit = Math.max(A.decay, B.decay);
    const X = this.#axes[0], Y = this.#axes[1], Z = this.#axes[2], sums = this.#monomials;
    let any = false;

    for (let j = 0; j < as.length; j++) {
      for (let k = 0; k < bs.length; k++) {
        const a = as[j], b = bs[k], inverse = 1 / (a + b);
        const decay = a * b * inverse * squared;
        if (decay > limit) continue;
        if (!any) sums.fill(0, 0, na * nb);
        any = true;
        const volume = Math.PI * inverse;
        const factor = ca[j] * cb[k] * volume * Math.sqrt(volume) * Math.exp(-decay);
        fillAxis(X, la, lb, b * inverse * dx, -a * inverse * dx, inverse / 2);
        fillAxis(Y, la, lb, b * inverse * dy, -a * inverse * dy, inverse / 2);
        fillAxis(Z, la, lb, b * inverse * dz, -a * inverse * dz, inverse / 2);
        for (let t = 0; t < na; t++) {
          const x = STRIDE * pa[3 * t], y = STRIDE * pa[3 * t + 1], z = STRIDE * pa[3 * t + 2];
          for (let u = 0; u < nb; u++) {
            sums[t * nb + u] += factor * X[x + pb[3 * u]] * Y[y + pb[3 * u + 1]] *
              Z[z + pb[3 * u + 2]];
          }
        }
      }
    }
    return any;
  }
}

/** The moments ⟨(x − A)ⁱ (x − B)ʲ⟩ of a Gaussian of this variance around P, at i · STRIDE + j. */
function fillAxis(
  table: Float64Array,
  la: number,
  lb: number,
  PA: number,
  PB: number,
  variance: number,
): void {
  table[0] = 1;
  for (let j = 1; j <= lb; j++) {
    table[j] = PB * table[j - 1] + (j > 1 ? (j - 1) * variance * table[j - 2] : 0);
  }
  for (let i = 1; i <= la; i++) {
    for (let j = 0, above = (i - 1) * STRIDE; j <= lb; j++, above++) {
      const lowered = (i > 1 ? (i - 1) * table[above - STRIDE] : 0) +
        (j > 0 ? j * table[above - 1] : 0);
      table[above + STRIDE] = PA * table[above] + variance * lowered;
    }
  }
}
