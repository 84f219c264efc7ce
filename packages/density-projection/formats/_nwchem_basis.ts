// NWChem's input: between BASIS and END, shells headed by "element type". ECP sections may follow.

import { elementOfSymbol } from "../basis/_elements.ts";
import { type BasisParser, MAX_BLOCK, momentaOfType, startsWithNumber } from "./_basis_parser.ts";

export function isNwchemStart(row: readonly string[]): boolean {
  return /^(basis|ecp)$/i.test(row[0]) || isShellHeader(row);
}

function isShellHeader(row: readonly string[]): boolean {
  return row.length === 2 && !!elementOfSymbol(row[0]) && momentaOfType(row[1]).length > 0;
}

export async function parseNwchemBasis(parser: BasisParser): Promise<void> {
  let open = false, sections = 0, cartesian = false;
  while (parser.row) {
    const keyword = parser.row[0].toLowerCase();
    if (keyword === "basis") {
      if (sections++ > 0) throw parser.text.fail("a second BASIS section starts, keep only one");
      cartesian = parser.row.some((field) => field.toLowerCase() === "cartesian");
      open = true;
    } else if (keyword === "end") {
      open = false;
    } else if (keyword === "ecp" || keyword === "so") {
      await skipCorePotentials(parser);
    } else {
      await parseShell(parser, cartesian);
      continue;
    }
    await parser.advance();
  }
  if (open) parser.expect("the END of its BASIS section");
}

async function parseShell(parser: BasisParser, cartesian: boolean): Promise<void> {
  const what = 'an element and a shell type, such as "O SP"';
  const header = parser.expect(what);
  if (!isShellHeader(header)) throw parser.unexpected(what);
  const element = parser.element(parser.atomicNumber(header[0]));
  const momenta = momentaOfType(header[1]);
  if (cartesian && momenta.some((l) => l >= 2)) {
    element.notes ??= [
      `${parser.text.name} is marked CARTESIAN; shells are spherical unless Cartesian d is asked for, as in Ergo`,
    ];
  }

  const rows: number[][] = [];
  for (await parser.advance(); parser.row && startsWithNumber(parser.row); await parser.advance()) {
    const row = parser.numbers();
    parser.checkExponent(row);
    const columns = momenta.length > 1 ? momenta.length : Math.max(1, (rows[0] ?? row).length - 1);
    if (row.length !== columns + 1) {
      throw parser.unexpected(`an exponent and ${columns} coefficients`);
    }
    if (Math.max(rows.push(row), columns) > MAX_BLOCK) {
      throw parser.text.fail(`a shell has over ${MAX_BLOCK} rows or columns, split it`);
    }
  }
  if (rows.length === 0) throw parser.unexpected("an exponent and its coefficients");
  parser.addColumns(
    element,
    rows,
    momenta.length > 1 ? momenta : Array(rows[0].length - 1).fill(momenta[0]),
  );
}

async function skipCorePotentials(parser: BasisParser): Promise<void> {
  for (;;) {
    await parser.advance();
    const [first, second] = parser.expect("the END of its ECP section");
    if (first.toLowerCase() === "end") return;
    if (second?.toLowerCase() === "nelec") {
      parser.element(parser.atomicNumber(first)).corePotential = true;
    }
  }
}
