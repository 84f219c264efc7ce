import type { TextReader } from "@fermikit/matrix-io/internal";
import { elementOfSymbol, elementSymbol } from "../basis/_elements.ts";
import type { BasisSet, Contraction } from "../basis/basis_set.ts";
import { SHELL_LETTERS } from "../basis/shell.ts";
import { readRow } from "./_rows.ts";

/** The most primitives or contractions in one block. Published sets stay below 50. */
export const MAX_BLOCK = 200;
const MAX_SHELLS_PER_ELEMENT = 1000;

/** An element while it is read. */
export interface ElementEntry {
  readonly contractions: Contraction[];
  corePotential?: boolean;
  notes?: string[];
}

/** What the parsers of all basis formats share: the current row, and the elements so far. */
export class BasisParser {
  /** The fields of the current line, or nothing at the end of the file. */
  row: string[] | undefined;
  readonly #elements = new Map<number, ElementEntry>();

  constructor(readonly text: TextReader) {}

  async advance(): Promise<void> {
    this.row = await readRow(this.text);
  }

  /** The current row, which the file must have. */
  expect(what: string): string[] {
    if (!this.row) throw this.text.fail(`it is truncated before ${what}, copy or write it again`);
    return this.row;
  }

  unexpected(what: string): Error {
    const found = JSON.stringify(this.expect(what).join(" ").slice(0, 40));
    return this.text.fail(`found ${found} instead of ${what}, correct the line`);
  }

  /** The numbers of the current row. */
  numbers(): number[] {
    return this.expect("a row of numbers").map((field) => this.text.number(field));
  }

  /** The number of primitives or contractions in a block. */
  count(field: string): number {
    const count = this.text.integer(field);
    if (count < 0 || count > MAX_BLOCK) {
      throw this.text.fail(`a block claims ${count} functions, give 0 to ${MAX_BLOCK}`);
    }
    return count;
  }

  /** Refuses a row of the current line that does not start with an exponent. */
  checkExponent([exponent]: readonly number[]): void {
    if (!(exponent > 0)) throw this.text.fail(`the exponent is ${exponent}, give a positive one`);
  }

  atomicNumber(symbol: string): number {
    const Z = elementOfSymbol(symbol);
    if (!Z) throw this.unexpected("an element's symbol");
    return Z;
  }

  element(Z: number): ElementEntry {
    if (!this.#elements.has(Z)) this.#elements.set(Z, { contractions: [] });
    return this.#elements.get(Z)!;
  }

  /** An element whose shells the format gives in one piece. */
  newElement(Z: number): ElementEntry {
    if (this.element(Z).contractions.length > 0) {
      throw this.text.fail(`${elementSymbol(Z)} is defined a second time, remove one definition`);
    }
    return this.element(Z);
  }

  /** Adds a contraction for each column of coefficients; rows start with the exponent. */
  addColumns(element: ElementEntry, rows: readonly number[][], momenta: readonly number[]): void {
    momenta.forEach((angularMomentum, column) => {
      const used = rows.filter((row) => row[column + 1] !== 0);

      const exponents = used.map((row) => row[0]);
      const coefficients = used.map((row) => row[column + 1]);
      if (
        element.contractions.push({ angularMomentum, exponents, coefficients }) >
          MAX_SHELLS_PER_ELEMENT
      ) {
        throw this.text.fail(
          `an element has over ${MAX_SHELLS_PER_ELEMENT} shells, give one basis set`,
        );
      }
    });
  }

  finish(): BasisSet {
    const entries = [...this.#elements.values()];
    if (!entries.some(({ contractions }) => contractions.length > 0)) {
      throw this.text.fail("it defines no functions, give a basis set");
    }
    for (const { contractions } of entries) {
      contractions.sort((a, b) => a.angularMomentum - b.angularMomentum);
    }
    return { name: this.text.name, elements: this.#elements };
  }
}

/** The angular momenta of a shell type such as `D` or `SP`; none if it is not one. */
export function momentaOfType(type: string): number[] {
  const letters = type.toLowerCase().replace(/^l$/, "sp");
  const known = /^spd?$/.test(letters) || (letters.length === 1 && SHELL_LETTERS.includes(letters));
  return known ? [...letters].map((letter) => SHELL_LETTERS.indexOf(letter)) : [];
}

export function startsWithNumber(row: readonly string[]): boolean {
  return /^[-+−.,\d]/.test(row[0]);
}
