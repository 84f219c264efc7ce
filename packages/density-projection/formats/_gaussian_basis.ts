// Gaussian 94's input: "element 0", then shells headed by "type primitives scale", then "****".

import { elementOfSymbol } from "../basis/_elements.ts";
import { type BasisParser, type ElementEntry, momentaOfType } from "./_basis_parser.ts";

export function isGaussianStart(row: readonly string[]): boolean {
  return isShapeKeyword(row) || elementsOf(row).length > 0;
}

/** Psi4 puts one of these words before the same format. */
function isShapeKeyword(row: readonly string[]): boolean {
  return /^(spherical|cartesian)$/i.test(row.join(" "));
}

/** The elements that a line such as "C N O 0" opens; none for any other line. */
function elementsOf(row: readonly string[]): number[] {
  const elements = row.slice(0, -1).map((symbol) => elementOfSymbol(symbol.replace(/^-/, "")) ?? 0);
  return row.at(-1) === "0" && !elements.includes(0) ? [...new Set(elements)] : [];
}

export async function parseGaussianBasis(parser: BasisParser): Promise<void> {
  const inElement = () => parser.row !== undefined && elementsOf(parser.row).length === 0;
  if (isShapeKeyword(parser.expect("an element"))) await parser.advance();
  while (parser.row) {
    const elements = elementsOf(parser.row);
    if (elements.length === 0) throw parser.unexpected('an element and a zero, such as "O 0"');
    await parser.advance();
    if (/ecp$/i.test(parser.expect("the element's shells")[0])) {
      for (const Z of elements) parser.element(Z).corePotential = true;
      while (inElement()) await parser.advance();
    } else {
      const entries = elements.map((Z) => parser.newElement(Z));
      while (inElement()) await parseShell(parser, entries);
    }
  }
}

async function parseShell(parser: BasisParser, elements: readonly ElementEntry[]): Promise<void> {
  const what = 'a shell type, a count and a scale, such as "SP 3 1.00"';
  const [type, count, scale = "1"] = parser.expect(what);
  const momenta = momentaOfType(type);
  if (momenta.length === 0 || count === undefined) throw parser.unexpected(what);
  const primitives = parser.count(count);
  const exponentFactor = parser.text.number(scale) ** 2 || 1;

  const rows: number[][] = [];
  for (await parser.advance(); rows.length < primitives; await parser.advance()) {
    const row = parser.numbers();
    parser.checkExponent(row);
    if (row.length !== momenta.length + 1) {
      throw parser.unexpected(`an exponent and ${momenta.length} coefficients`);
    }
    rows.push(row.with(0, row[0] * exponentFactor));
  }
  for (const element of elements) parser.addColumns(element, rows, momenta);
}
