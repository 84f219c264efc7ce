import { CellList } from "./_cell_list.ts";
import { elementSymbol, isElement } from "./_elements.ts";
import { MAX_COORDINATE, type Position } from "./shell.ts";

/** A nucleus. */
export interface Atom {
  /** Its charge Z. */
  readonly atomicNumber: number;
  /** Where it is, in bohr. */
  readonly position: Position;
}

/** Ergo's value. A newer one would move the atoms off the centers in its files. */
export const ANGSTROM_PER_BOHR = 0.5291772083;

/** In bohr; a fourteenth of the shortest bond. */
const LEAST_DISTANCE = 0.1;

/** Why the atoms are no molecule, if so. They are counted from 1, as in a file. */
export function geometryFault(atoms: readonly Atom[]): string | undefined {
  if (atoms.length === 0) return "there are no atoms, give at least one";
  const name = (a: number) => `${a + 1} (${elementSymbol(atoms[a].atomicNumber)})`;
  for (const [a, { atomicNumber, position }] of atoms.entries()) {
    if (!isElement(atomicNumber)) return `atom ${name(a)} is unknown, correct its atomic number`;
    if (!position.every((x) => Math.abs(x) <= MAX_COORDINATE)) {
      return `atom ${name(a)} lies beyond ${MAX_COORDINATE} bohr, correct its position`;
    }
  }
  const cells = new CellList(atoms.map((atom) => atom.position), LEAST_DISTANCE);
  for (const [a, { position }] of atoms.entries()) {
    const other = cells.near(position).find((b) => b !== a);
    if (other !== undefined) {
      return `atoms ${name(a)} and ${name(other)} are on the same spot, remove or move one`;
    }
  }
}
