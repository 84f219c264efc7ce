// The file, little-endian:
//   "FKBLOCKS"; version, scalar, precision, symmetry, block rows, block columns (32-bit integers);
//   the sizes of the block rows and of the block columns;
//   sections: a count, that many block rows, as many block columns, and their column-major values;
//   a count of zero.
// It records no owners, so any number of ranks can read it.

import type { BlockForm, BlockMatrixOptions } from "../matrix/form.ts";

const MAGIC = "FKBLOCKS";
const VERSION = 1;
const SCALARS = ["real", "complex"] as const;
const PRECISIONS = ["double", "single"] as const;
const SYMMETRIES = [
  "general",
  "symmetric",
  "antisymmetric",
  "hermitian",
  "skew-hermitian",
] as const;

/** What a file says before its blocks. */
export interface Header extends Required<BlockMatrixOptions> {
  readonly rowSizes: Int32Array;
  readonly columnSizes: Int32Array;
}

/** Hands out the next bytes of a file in an array of their own, or throws if it is too short. */
export type Take = (bytes: number) => ArrayBuffer;

export function encodeHeader(
  { layout, scalar, precision, symmetry }: BlockForm,
): ArrayBufferView[] {
  const { rows: { sizes: rowSizes }, columns: { sizes: columnSizes } } = layout;
  const kind = [
    SCALARS.indexOf(scalar),
    PRECISIONS.indexOf(precision),
    SYMMETRIES.indexOf(symmetry),
  ];
  const fields = Int32Array.of(VERSION, ...kind, rowSizes.length, columnSizes.length);
  return [new TextEncoder().encode(MAGIC), fields, rowSizes, columnSizes];
}

export function decodeHeader(take: Take, refuse: (fault: string) => never): Header {
  if (new TextDecoder().decode(take(MAGIC.length)) !== MAGIC) {
    refuse("it is no block-sparse matrix, give a file that saveBlockMatrix() wrote");
  }
  const [version, ...fields] = new Int32Array(take(24));
  if (version !== VERSION) {
    refuse(`its format has version ${version}, use a release that reads more than ${VERSION}`);
  }
  const [scalar, precision, symmetry] = [
    SCALARS[fields[0]],
    PRECISIONS[fields[1]],
    SYMMETRIES[fields[2]],
  ];
  if (!scalar || !precision || !symmetry || fields[3] < 0 || fields[4] < 0) {
    refuse("its header is damaged, write it again");
  }
  const [rowSizes, columnSizes] = fields.slice(3).map((count) => new Int32Array(take(4 * count)));
  return { scalar, precision, symmetry, rowSizes, columnSizes };
}
