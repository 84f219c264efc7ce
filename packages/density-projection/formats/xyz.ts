import { FormatError, type Source } from "@fermikit/matrix-io";
import { readText, type TextReader } from "@fermikit/matrix-io/internal";
import { elementOfSymbol, isElement } from "../basis/_elements.ts";
import { ANGSTROM_PER_BOHR, type Atom, geometryFault } from "../basis/atom.ts";
import { readRow, type TextOptions } from "./_rows.ts";

const MAX_ATOMS = 1e7;

/**
 * Reads one geometry in XYZ format: the number of atoms, a title, and for each atom its symbol or
 * atomic number and its coordinates in ångström. Further columns are ignored.
 *
 * @returns The atoms, with positions in bohr.
 * @throws {FormatError} If the file is malformed, or two atoms are on one spot.
 *
 * @example
 * ```ts
 * import { readXyz } from "@fermikit/density-projection";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const atoms = await readXyz(new Blob(["2\nhydrogen\nH 0 0 0\nH 0 0 0.7408\n"]));
 * assertAlmostEquals(atoms[1].position[2], 1.4, 1e-3);
 * ```
 */
export function readXyz(source: Source, options: TextOptions = {}): Promise<Atom[]> {
  return readText(source, parseXyz, options);
}

async function parseXyz(text: TextReader): Promise<Atom[]> {
  const header = await readRow(text);
  if (!header) throw text.fail("it is empty, give an XYZ geometry");
  if (!/^\+?\d+$/.test(header[0]) || isAtom(header)) {
    throw text.fail("an XYZ file starts with the number of atoms, add that line and a title line");
  }
  const count = Number(header[0]);
  if (count < 1 || count > MAX_ATOMS) {
    throw text.fail(`it claims ${count} atoms, give 1 to ${MAX_ATOMS}`);
  }

  // The title is any text. It may be blank, so blank lines do not count, or be left out.
  const titleLine = text.line + 1;
  let row = await readRow(text);
  const title = row && text.line === titleLine && isAtom(row) ? parseAtom(text, row) : undefined;
  if (row && (text.line === titleLine || !isAtom(row))) row = await readRow(text);

  const atoms: Atom[] = [];
  for (; row && atoms.length < count; row = await readRow(text)) atoms.push(parseAtom(text, row));
  if (title && atoms.length === count - 1) atoms.unshift(title);
  if (atoms.length < count) {
    throw text.fail(
      `it is truncated after ${atoms.length} of ${count} atoms, complete it or correct the count`,
    );
  }
  if (row) {
    throw text.fail(`it goes on after its ${count} atoms, correct the count or keep one geometry`);
  }
  const fault = geometryFault(atoms);
  if (fault) throw new FormatError(text.name, fault);
  return atoms;
}

function elementOf(field: string): number | undefined {
  return /^\d+$/.test(field) && isElement(Number(field)) ? Number(field) : elementOfSymbol(field);
}

function isAtom(row: readonly string[]): boolean {
  return row.length >= 4 && elementOf(row[0]) !== undefined &&
    row.slice(1, 4).every((field) => /^[-+−]?[\d.,]+(?:[de]?[-+]?\d+)?$/i.test(field));
}

function parseAtom(text: TextReader, row: readonly string[]): Atom {
  if (row.length < 4) {
    throw text.fail("an atom needs an element and x, y and z, separate them by spaces");
  }
  const atomicNumber = elementOf(row[0]);
  if (!atomicNumber) {
    throw text.fail(
      `${JSON.stringify(row[0].slice(0, 20))} is no element, give a symbol or an atomic number`,
    );
  }
  const [x, y, z] = row.slice(1, 4).map((field) => text.number(field) / ANGSTROM_PER_BOHR);
  return { atomicNumber, position: [x, y, z] };
}
