import { CellList, squaredDistance } from "./_cell_list.ts";
import { elementSymbol } from "./_elements.ts";
import type { Atom } from "./atom.ts";
import { placeShells, type ShellKind } from "./basis_set.ts";
import { type Shell, shellsByCenter } from "./shell.ts";

/** In bohr. An atom this close to an old center, half the shortest bond, is the one from there. */
const SAME_ATOM = 0.7;

/**
 * The same basis set at a new geometry.
 *
 * Shells do not name their element, so each element takes the shells found where its atoms are.
 */
export function moveShells(shells: readonly Shell[], atoms: readonly Atom[]): Shell[] {
  const sites = shellsByCenter(shells).map((group) => group.map((s) => shells[s]));
  const cells = new CellList(sites.map(([{ center }]) => center), SAME_ATOM);
  const refuse = (cause: string) =>
    new RangeError(`Cannot carry the basis over to the new geometry: ${cause}, name the basis set`);

  const kinds = new Map<number, ShellKind[]>();
  for (const { atomicNumber: Z, position } of atoms) {
    const distance = (site: number) => squaredDistance(sites[site][0].center, position);
    const [nearest] = cells.near(position).sort((a, b) => distance(a) - distance(b));
    if (nearest === undefined) continue;
    const site = sites[nearest].toSorted((a, b) => a.angularMomentum - b.angularMomentum);
    const known = kinds.get(Z);
    if (known && signature(known) !== signature(site)) {
      throw refuse(`the atoms of ${elementSymbol(Z)} lie on centers with different shells`);
    }
    kinds.set(Z, site);
  }

  const lost = atoms.find((atom) => !kinds.has(atom.atomicNumber));
  if (lost) throw refuse(`no atom of ${elementSymbol(lost.atomicNumber)} is near an old center`);
  if (new Set([...kinds.values()].map(signature)).size < kinds.size) {
    throw refuse("different elements lie on centers with the same shells");
  }
  return placeShells(atoms, kinds);
}

function signature(site: readonly ShellKind[]): string {
  return site.map((shell) => [shell.angularMomentum, shell.exponents, shell.coefficients]).join(
    ";",
  );
}
