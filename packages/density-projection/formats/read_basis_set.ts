import type { Source } from "@fermikit/matrix-io";
import { readText } from "@fermikit/matrix-io/internal";
import type { BasisSet } from "../basis/basis_set.ts";
import { BasisParser } from "./_basis_parser.ts";
import { isErgoElement, parseErgoBasis } from "./_ergo_basis.ts";
import { isGaussianStart, parseGaussianBasis } from "./_gaussian_basis.ts";
import { isNwchemStart, parseNwchemBasis } from "./_nwchem_basis.ts";
import type { TextOptions } from "./_rows.ts";

const FORMATS = [
  { recognize: isErgoElement, parse: parseErgoBasis },
  { recognize: isNwchemStart, parse: parseNwchemBasis },
  { recognize: isGaussianStart, parse: parseGaussianBasis },
];

/**
 * Reads a basis set in Ergo's, NWChem's or Gaussian 94's format, recognized by content.
 *
 * SP shells and general contractions are split into one contraction for each column.
 *
 * @throws {FormatError} If the file is malformed or in another format.
 *
 * @example
 * ```ts
 * import { readBasisSet } from "@fermikit/density-projection";
 * import { assertEquals } from "@std/assert";
 *
 * const { elements } = await readBasisSet(new Blob(["C 0\nSP 1 1.00\n0.2D+00 1.0 1.0\n****"]));
 * assertEquals(elements.get(6)?.contractions.map((c) => c.angularMomentum), [0, 1]);
 * ```
 */
export function readBasisSet(source: Source, options: TextOptions = {}): Promise<BasisSet> {
  return readText(source, async (text) => {
    const parser = new BasisParser(text);
    await parser.advance();
    const first = parser.row;
    if (!first) throw text.fail("it is empty, give a basis set");
    const format = FORMATS.find(({ recognize }) => recognize(first));
    if (!format) throw parser.unexpected("a basis set in Ergo's, NWChem's or Gaussian 94's format");
    await format.parse(parser);
    return parser.finish();
  }, options);
}
