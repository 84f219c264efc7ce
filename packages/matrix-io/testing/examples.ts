// The made-up model under testdata/examples, on which docs/inputs.md shows its commands.

import { siestaFile } from "./binary_files.ts";
import { CRYSTAL, scaled } from "./fixtures.ts";
import { HOME, range } from "./models.ts";
import { abacusText } from "./text_files.ts";

const H = scaled(CRYSTAL, 1 / 8), S = range(3).map((i) => ({ cell: HOME, i, j: i, re: 1, im: 0 }));

/** Contents by path. */
export const EXAMPLES: Readonly<Record<string, string | Uint8Array>> = {
  "model.TSHS": siestaFile("tshs", [H], S),
  "OUT.model/hrs1_nao.csr": abacusText(H, 3, { matrix: "H", newer: true }),
  "OUT.model/sr_nao.csr": abacusText(S, 3, { matrix: "S", newer: true }),
};
