// Molecules and made-up basis sets. The numbers are plausible, but are no published set.

import { type CsrMatrix, csrToDense } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertEquals, assertLessOrEqual } from "@std/assert";

const read = (name: string): string =>
  Deno.readTextFileSync(new URL(`../testdata/${name}`, import.meta.url));

export const WATER: string = read("water.xyz");

/** One basis set in Ergo's format. */
export const ERGO_BASIS: string = read("larger.basis");

/** The same in NWChem's. */
export const NWCHEM_BASIS = `#  A made-up split-valence set
BASIS "ao basis" SPHERICAL PRINT
#BASIS SET: (3s) -> [2s]
H    S
      5.50E+00   0.16   0.0
      8.20E-01   0.90   0.0
      1.80E-01   0.00   1.0
O    S
    320.00  0.06
     48.00  0.35
     10.40  0.71
O    SP
      7.40 -0.40  0.24
      1.60  1.22  0.85
O    SP
      0.37  1.00  1.00
O    D
      0.80  1.00
END
`;

/** The same in Gaussian 94's. */
export const GAUSSIAN_BASIS = `!  A made-up split-valence set
****
H     0
S    2   1.00
      0.55D+01  0.16D+00
      0.82D+00  0.90D+00
S    1   1.00
      0.18D+00  1.0000000
****
O     0
S    3   1.00
    320.00  0.06
     48.00  0.35
     10.40  0.71
SP   2   1.00
      7.40 -0.40  0.24
      1.60  1.22  0.85
SP   1   1.00
      0.37  1.00  1.00
D    1   2.00
      0.20  1.00
****
`;

/** A smaller set, with five functions on oxygen and one on hydrogen. */
export const MINIMAL_BASIS = `H S
  1.3 0.43
  0.23 0.68
O S
  50.0 0.43
  8.9 0.68
O SP
  1.9 0.05 0.51
  0.48 0.96 0.61
`;

export function file(
  text: string | Uint8Array,
  name = "input",
): { name: string; data: Uint8Array } {
  return { name, data: typeof text === "string" ? new TextEncoder().encode(text) : text };
}

/** A row of hydrogen-bonded water molecules in XYZ format, every other one turned over. */
export function waterChain(molecules: number): string {
  const lines = Array.from({ length: molecules }, (_, m) => {
    const [x, side] = [2.85 * m, m % 2 === 0 ? 1 : -1];
    return `O ${x} 0 0\nH ${x + 0.957} ${0.03 * side} 0.02\nH ${x - 0.26} ${0.88 * side} 0.27`;
  });
  return `${3 * molecules}\nwater chain\n${lines.join("\n")}\n`;
}

export function largestDifference(A: CsrMatrix, B: CsrMatrix): number {
  assertEquals([A.rows, A.columns], [B.rows, B.columns]);
  const other = csrToDense(B);
  return csrToDense(A).reduce((most, value, k) => Math.max(most, Math.abs(value - other[k])), 0);
}

export function assertMatricesClose(
  actual: readonly CsrMatrix[],
  expected: readonly CsrMatrix[],
  tolerance: number,
): void {
  assertEquals(actual.length, expected.length);
  actual.forEach((A, s) => assertLessOrEqual(largestDifference(A, expected[s]), tolerance));
}
