import type { Coefficient, Complex } from "@fermikit/kernels";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { hasSymmetry, MIRRORS } from "../matrix/form.ts";
import { checkConformal } from "../matrix/layout.ts";
import { assemble } from "../storage/assemble.ts";
import { batchOf } from "../storage/batch.ts";
import { commonType, convert } from "../transform/convert.ts";
import { redistribute } from "../transform/redistribute.ts";
import { desymmetrize } from "../transform/symmetry.ts";

/** The factors of a sum. */
export interface AddOptions {
  /** The factor of the first matrix; 1 by default. */
  readonly alpha?: Coefficient;
  /** The factor of the second matrix; 1 by default. */
  readonly beta?: Coefficient;
}

/**
 * αA + βB, on the union of their blocks and in A's layout. It keeps a symmetry that both have.
 *
 * @example
 * ```ts
 * import { add, BlockLayout, BlockMatrix, trace } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const I = BlockMatrix.identity(new BlockLayout([2, 3]));
 * assertEquals(trace(add(I, I, { alpha: 3, beta: -1 })).re, 10);
 * ```
 */
export function add(A: BlockMatrix, B: BlockMatrix, options: AddOptions = {}): BlockMatrix {
  const factors = [options.alpha ?? 1, options.beta ?? 1].map(checkedFactor);
  return combine(align("add", A, B, factors.some(({ im }) => im !== 0)), factors);
}

/** A multiple of a matrix. */
export function scale(A: BlockMatrix, factor: Coefficient): BlockMatrix {
  const alpha = checkedFactor(factor);
  return combine([align("scale", A, A, alpha.im !== 0)[0]], [alpha]);
}

/** A + value · I, with every diagonal block stored. */
export function addToDiagonal(A: BlockMatrix, value: Coefficient): BlockMatrix {
  return add(A, BlockMatrix.identity(A.layout, { precision: A.precision }), { beta: value });
}

/** A coefficient as a finite complex number. */
export function checkedFactor(factor: Coefficient): Complex {
  const { re, im } = typeof factor === "number" ? { re: factor, im: 0 } : factor;
  if (!Number.isFinite(re) || !Number.isFinite(im)) {
    throw new RangeError(`Cannot scale a matrix by ${re} + ${im}i: give a finite factor`);
  }
  return { re, im };
}

/** Two matrices in one form, whose symmetry also survives complex factors if there will be any. */
export function align(
  action: string,
  A: BlockMatrix,
  B: BlockMatrix,
  complexFactors = false,
): BlockMatrix[] {
  checkConformal(action, A.layout, B.layout);
  const type = commonType(A, B, complexFactors);
  const symmetry =
    [A.symmetry, B.symmetry].find((candidate) =>
      hasSymmetry(A, candidate) && hasSymmetry(B, candidate) &&
      !(complexFactors && MIRRORS[candidate].conjugate)
    ) ?? "general";
  const conform = (X: BlockMatrix): BlockMatrix => {
    X = convert(redistribute(symmetry === "general" ? desymmetrize(X) : X, A.layout), type);
    return new BlockMatrix({ ...X, symmetry }, X.storage);
  };
  const first = conform(A);
  return [first, B === A ? first : conform(B)];
}

function combine(terms: readonly BlockMatrix[], factors: readonly Complex[]): BlockMatrix {
  const batches = terms.map((X, k) => ({ ...batchOf(X.storage), factor: factors[k] }));
  return new BlockMatrix(terms[0], assemble(terms[0], batches));
}
