import { elementSymbol } from "./_elements.ts";
import { type Atom, geometryFault } from "./atom.ts";
import { primitiveNormalizer, type Shell, shellFault } from "./shell.ts";

/** One contracted function of a basis set, as published. */
export interface Contraction {
  /** l, from 0 for s. */
  readonly angularMomentum: number;
  /** The exponents, in bohr⁻². */
  readonly exponents: readonly number[];
  /** The coefficients of the normalized primitives. */
  readonly coefficients: readonly number[];
}

/** What a basis set gives one element. */
export interface ElementBasis {
  /** The contractions, by rising angular momentum. */
  readonly contractions: readonly Contraction[];
  /** Whether they are meant for use with an effective core potential. */
  readonly corePotential?: boolean;
  /** Warnings for whoever uses this element. */
  readonly notes?: readonly string[];
}

/** Contracted Gaussians for each element. */
export interface BasisSet {
  /** What messages call it. */
  readonly name: string;
  /** The elements, by atomic number. */
  readonly elements: ReadonlyMap<number, ElementBasis>;
}

/** Options of {@linkcode buildBasis}. */
export interface BuildBasisOptions {
  /** Six Cartesian d functions instead of five spherical ones. */
  readonly cartesianD?: boolean;
}

/** A shell that has no place yet. */
export type ShellKind = Omit<Shell, "center">;

/**
 * The normalized shells of a molecule, in Ergo's order: by element, then by shell of the basis set,
 * then from the last atom to the first.
 *
 * @example Two hydrogen atoms with one Gaussian each
 * ```ts
 * import { buildBasis } from "@fermikit/density-projection";
 * import { assertEquals } from "@std/assert";
 *
 * const contractions = [{ angularMomentum: 0, exponents: [0.4], coefficients: [1] }];
 * const shells = buildBasis(
 *   [{ atomicNumber: 1, position: [0, 0, 0] }, { atomicNumber: 1, position: [0, 0, 1.4] }],
 *   { name: "minimal", elements: new Map([[1, { contractions }]]) },
 * );
 * assertEquals(shells.map((shell) => shell.center[2]), [1.4, 0]);
 * ```
 */
export function buildBasis(
  atoms: readonly Atom[],
  basisSet: BasisSet,
  options: BuildBasisOptions = {},
): Shell[] {
  const needed = new Set(atoms.map((atom) => atom.atomicNumber));
  const refuse = (cause: string) => new RangeError(`Cannot use ${basisSet.name}: ${cause}`);
  const missing = [...needed].filter((Z) => !basisSet.elements.get(Z)?.contractions.length);
  if (missing.length > 0) {
    const symbols = missing.map(elementSymbol).join(", ");
    throw refuse(`it has no functions for the element ${symbols}, choose a basis set that does`);
  }

  const kinds = new Map<number, ShellKind[]>();
  let id = 0;
  for (const [Z, element] of [...basisSet.elements].sort(([a], [b]) => a - b)) {
    if (!needed.has(Z)) {
      id += element.contractions.length;
      continue;
    }
    if (element.corePotential) {
      throw refuse(`${elementSymbol(Z)} needs a core potential, choose an all-electron basis set`);
    }
    const shells = element.contractions.map((contraction) => {
      const shell = { ...normalize(contraction, options), id: ++id };
      const fault = shellFault({ ...shell, center: [0, 0, 0] });
      if (fault) throw refuse(`a shell of ${elementSymbol(Z)} ${fault}, choose another basis set`);
      return shell;
    });
    kinds.set(Z, shells);
  }
  return placeShells(atoms, kinds);
}

/** Gives each atom the shells of its element, in Ergo's order. */
export function placeShells(
  atoms: readonly Atom[],
  kinds: ReadonlyMap<number, readonly ShellKind[]>,
): Shell[] {
  const fault = geometryFault(atoms);
  if (fault) throw new RangeError(`Cannot build a basis: ${fault}`);
  return [...kinds].sort(([a], [b]) => a - b).flatMap(([Z, shells]) => {
    const lastFirst = atoms.filter((atom) => atom.atomicNumber === Z).reverse();
    return shells.flatMap((shell) =>
      lastFirst.map((atom) => ({ ...shell, center: atom.position }))
    );
  });
}

function normalize(contraction: Contraction, options: BuildBasisOptions): ShellKind {
  const { angularMomentum: l, exponents: a, coefficients: d } = contraction;
  const form = { angularMomentum: l, cartesian: l === 2 && options.cartesianD === true };
  let squaredNorm = 0;
  for (let j = 0; j < a.length; j++) {
    for (let k = 0; k < a.length; k++) {
      squaredNorm += d[j] * d[k] * (2 * Math.sqrt(a[j] * a[k]) / (a[j] + a[k])) ** (l + 1.5);
    }
  }
  const c = d.map((value, k) => value * primitiveNormalizer(form, a[k]));
  return {
    ...form,
    exponents: a,
    coefficients: c.map((value) => value / Math.sqrt(squaredNorm)),
    primitiveSizes: c.map((value, k) => Math.abs(value) * (Math.PI / a[k]) ** 1.5),
  };
}
