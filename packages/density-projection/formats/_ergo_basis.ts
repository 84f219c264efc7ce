// Ergo's Dalton-like basis files: "a Z", then a block of primitives for each of l = 0, 1, …

import { elementSymbol, isElement } from "../basis/_elements.ts";
import type { BasisParser, ElementEntry } from "./_basis_parser.ts";

const ELEMENT = /^a ?(\d+)(?: |$)/i;

export function isErgoElement(row: readonly string[]): boolean {
  return ELEMENT.test(row.join(" "));
}

export async function parseErgoBasis(parser: BasisParser): Promise<void> {
  while (parser.row) {
    const Z = Number(ELEMENT.exec(parser.row.join(" "))?.[1]);
    if (!isElement(Z)) {
      throw parser.unexpected('"a" and an atomic number');
    }
    const element = parser.newElement(Z);
    await parser.advance();
    for (let l = 0; parser.row && !isErgoElement(parser.row); l++) {
      await parseBlock(parser, element, { Z, l });
    }
  }
}

async function parseBlock(
  parser: BasisParser,
  element: ElementEntry,
  { Z, l }: { Z: number; l: number },
): Promise<void> {
  // Dalton's own files mark free format by a leading H, and leave out the third number.
  const what = "the numbers of primitives and contractions";
  const counts = parser.expect(what).filter((field, k) => k > 0 || field.toUpperCase() !== "H");
  if (counts.length < 2 || !counts.slice(0, 2).every((field) => /^\+?\d+$/.test(field))) {
    throw parser.unexpected(what);
  }
  const [primitives, contractions] = counts.slice(0, 2).map((field) => parser.count(field));
  await parser.advance();

  const rows: number[][] = [];
  while (rows.length < primitives) {
    const row: number[] = [];
    while (row.length <= contractions) {
      row.push(...parser.numbers().slice(0, contractions + 1));
      parser.checkExponent(row);
      if (parser.row!.some((field) => /d/i.test(field))) {
        element.notes ??= [
          `${parser.text.name} writes numbers for ${
            elementSymbol(Z)
          } with a D exponent, which Ergo 3.8 drops when it reads that file itself`,
        ];
      }
      await parser.advance();
    }
    rows.push(row);
  }
  if (contractions > 0) parser.addColumns(element, rows, Array(contractions).fill(l));
  else for (const [exponent] of rows) parser.addColumns(element, [[exponent, 1]], [l]);
}
