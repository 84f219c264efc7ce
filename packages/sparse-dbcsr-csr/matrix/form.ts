import type { Precision, Scalar } from "@fermikit/kernels";
import { checkChoice } from "@fermikit/kernels/internal";
import { type BlockLayout, checkSameBlocks } from "./layout.ts";

/**
 * How the lower triangle follows from the upper: not at all, or by A = Aᵀ, −Aᵀ, A† or −A†.
 * Unless it is general, a matrix stores its diagonal blocks whole and the blocks above them.
 */
export type Symmetry = "general" | "symmetric" | "antisymmetric" | "hermitian" | "skew-hermitian";

/** The kind of matrix to make. */
export interface BlockMatrixOptions {
  /** Real by default. */
  readonly scalar?: Scalar;
  /** Double by default. */
  readonly precision?: Precision;
  /** General by default. */
  readonly symmetry?: Symmetry;
}

/** Everything about a matrix but its blocks. It is the same on all ranks. */
export interface BlockForm extends Required<BlockMatrixOptions> {
  /** The blocks and their owners. */
  readonly layout: BlockLayout;
  /** Whether every rank holds all blocks. */
  readonly replicated: boolean;
}

/** A(j, i) = sign · A(i, j), conjugated or not. */
export interface Mirror {
  readonly sign: number;
  readonly conjugate: boolean;
}

export const MIRRORS: Readonly<Record<Symmetry, Mirror>> = {
  "general": { sign: 0, conjugate: false },
  "symmetric": { sign: 1, conjugate: false },
  "antisymmetric": { sign: -1, conjugate: false },
  "hermitian": { sign: 1, conjugate: true },
  "skew-hermitian": { sign: -1, conjugate: true },
};

/** A checked form, with the defaults filled in. */
export function formOf(layout: BlockLayout, options: BlockMatrixOptions): BlockForm {
  const { scalar = "real", precision = "double", symmetry = "general" } = options;
  checkChoice("scalar", scalar, ["real", "complex"]);
  checkChoice("precision", precision, ["double", "single"]);
  checkChoice("symmetry", symmetry, Object.keys(MIRRORS));
  if (symmetry !== "general") {
    checkSameBlocks(`make a ${symmetry} matrix`, layout.rows, layout.columns);
  }
  return { layout, scalar, precision, symmetry, replicated: false };
}

/** Whether a matrix is known to have a symmetry. A real symmetric matrix is also Hermitian. */
export function hasSymmetry(form: BlockForm, symmetry: Symmetry): boolean {
  return form.symmetry === symmetry ||
    (form.scalar === "real" && MIRRORS[form.symmetry].sign === MIRRORS[symmetry].sign);
}
