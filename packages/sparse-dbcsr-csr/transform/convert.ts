import { scalarWidth } from "@fermikit/kernels";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockMatrixOptions, formOf } from "../matrix/form.ts";
import { zeroStorage } from "../storage/storage.ts";
import { distribute } from "./replicate.ts";

/** The matrix with column-major blocks, packed in the order of the index. */
export function untransposeBlocks(A: BlockMatrix): BlockMatrix {
  return A.storage.arrangement === "packed" ? A : A.clone();
}

/** The matrix as algorithms read it: distributed and packed. */
export function plain(A: BlockMatrix): BlockMatrix {
  return untransposeBlocks(distribute(A));
}

/** The matrix in another scalar or precision. Making it real drops the imaginary parts. */
export function convert(A: BlockMatrix, type: Omit<BlockMatrixOptions, "symmetry">): BlockMatrix {
  const { scalar = A.scalar, precision = A.precision } = type;
  A = plain(A);
  if (scalar === A.scalar && precision === A.precision) return A;
  const form = formOf(A.layout, { scalar, precision, symmetry: A.symmetry });
  const storage = zeroStorage(form, A.storage), source = A.storage.values, target = storage.values;
  if (scalar === A.scalar) target.set(source);
  else {
    const from = scalarWidth(A.scalar), to = scalarWidth(scalar);
    for (let k = 0; k < source.length / from; k++) target[to * k] = source[from * k];
  }
  return new BlockMatrix(form, storage);
}

/** The narrowest type that holds the entries of both matrices. */
export function commonType(
  A: BlockMatrix,
  B: BlockMatrix,
  complex = false,
): Pick<BlockMatrix, "scalar" | "precision"> {
  return {
    scalar: complex || A.scalar === "complex" ? "complex" : B.scalar,
    precision: A.precision === "double" ? "double" : B.precision,
  };
}
