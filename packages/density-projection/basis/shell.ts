/** Cartesian coordinates in bohr. */
export type Position = readonly [x: number, y: number, z: number];

/**
 * The functions φₘ = Aₗₘ(x, y, z) Σₖ cₖ exp(−aₖ r²) on one center, in Ergo's convention.
 *
 * Aₗₘ are the real solid harmonics for m = −l … l, so p runs y, z, x. A basis is a list of shells,
 * and its matrices have their rows in that order.
 */
export interface Shell {
  /** Where the functions sit. */
  readonly center: Position;
  /** l, from 0 for s to 5 for h. */
  readonly angularMomentum: number;
  /** For d shells only: the six functions x², y², z², √3 xy, √3 xz, √3 yz. */
  readonly cartesian?: boolean;
  /** The exponents aₖ, in bohr⁻². */
  readonly exponents: readonly number[];
  /** The coefficients cₖ, all normalization included. */
  readonly coefficients: readonly number[];
  /** What Ergo's files record besides, and never read: the shell's number in its basis set. */
  readonly id?: number;
  /** Likewise, the integral of each primitive's magnitude before the shell was normalized. */
  readonly primitiveSizes?: readonly number[];
}

/** The letters of the angular momenta, in order. */
export const SHELL_LETTERS = "spdfghiklm";
export const MAX_ANGULAR_MOMENTUM = 5;
/** In bohr. Farther out, a double no longer resolves a bond to the accuracy of the integrals. */
export const MAX_COORDINATE = 1e7;
/** The exponents that are accepted, in bohr⁻². Published sets lie well inside. */
export const EXPONENT_RANGE = [1e-8, 1e14] as const;

export function shellSize(shell: Shell): number {
  return shell.cartesian ? 6 : 2 * shell.angularMomentum + 1;
}

/** The index of each shell's first function, and then the number of functions. */
export function shellOffsets(shells: readonly Shell[]): Int32Array {
  const offsets = new Int32Array(shells.length + 1);
  shells.forEach((shell, s) => offsets[s + 1] = offsets[s] + shellSize(shell));
  return offsets;
}

/** Why the shell describes no functions that can be integrated, if so. */
export function shellFault(shell: Shell): string | undefined {
  const { angularMomentum: l, exponents, coefficients, center } = shell;
  if (!Number.isInteger(l) || l < 0 || l > MAX_ANGULAR_MOMENTUM) {
    return `has angular momentum ${l}, outside 0 to ${MAX_ANGULAR_MOMENTUM} (h)`;
  }
  if (shell.cartesian && l !== 2) return "is Cartesian, which only d shells can be";
  if (exponents.length === 0 || exponents.length !== coefficients.length) {
    return `has ${exponents.length} exponents and ${coefficients.length} coefficients`;
  }
  const exponent = exponents.find((a) => !(a >= EXPONENT_RANGE[0] && a <= EXPONENT_RANGE[1]));
  if (exponent !== undefined) return `has the exponent ${exponent}, outside 1e-8 to 1e14`;
  if (!coefficients.every((c) => Math.abs(c) < 1e60) || coefficients.every((c) => c === 0)) {
    return `has the coefficients ${coefficients.join(", ")}`;
  }
  if (!center.every((x) => Math.abs(x) <= MAX_COORDINATE)) {
    return `sits at (${center.join(", ")}), beyond ${MAX_COORDINATE} bohr`;
  }
}

export function checkShells(shells: readonly Shell[]): void {
  shells.forEach((shell, s) => {
    const fault = shellFault(shell);
    if (fault) throw new RangeError(`Cannot use the basis: shell ${s} ${fault}, correct it`);
  });
}

/** The factor by which Ergo divides the Racah-normalized solid harmonics. */
export function harmonicDivisor(l: number): number {
  return l < 2 ? 1 : Math.sqrt(l === 2 ? 3 : 15);
}

/** The coefficient that gives one primitive of the shell unit norm. */
export function primitiveNormalizer(
  shell: Pick<Shell, "angularMomentum" | "cartesian">,
  exponent: number,
): number {
  const l = shell.angularMomentum;
  let oddFactorial = 1;
  for (let k = 3; k < 2 * l; k += 2) oddFactorial *= k;
  return (shell.cartesian ? 1 : harmonicDivisor(l)) * (2 * exponent / Math.PI) ** 0.75 *
    (4 * exponent) ** (l / 2) / Math.sqrt(oddFactorial);
}

/** The indices of the shells on each distinct center, centers in order of first appearance. */
export function shellsByCenter(shells: readonly Shell[]): number[][] {
  const groups = new Map<string, number[]>();
  shells.forEach(({ center }, s) => {
    const key = center.join();
    const group = groups.get(key);
    if (group) group.push(s);
    else groups.set(key, [s]);
  });
  return [...groups.values()];
}
