import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf, hasSymmetry, MIRRORS, type Symmetry } from "../matrix/form.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { batchOf, filterBatch, mirrorBatch } from "../storage/batch.ts";
import { assembleAtOwners } from "../storage/route.ts";
import { plain } from "./convert.ts";

/** The same matrix with both triangles stored, in column-major blocks. */
export function desymmetrize(A: BlockMatrix): BlockMatrix {
  A = plain(A);
  if (A.symmetry === "general") return A;
  const upper = batchOf(A.storage), form = { ...A, symmetry: "general" as const };
  const lower = mirrorBatch(filterBatch(upper, (i, j) => i < j), MIRRORS[A.symmetry]);
  return new BlockMatrix(form, assembleAtOwners(form, [upper, lower]));
}

/** The part of a matrix that has a symmetry, such as (A + A†) / 2, stored as one triangle. */
export function symmetrize(A: BlockMatrix, symmetry: Symmetry = "hermitian"): BlockMatrix {
  const form = formOf(A.layout, { ...A, symmetry });
  if (hasSymmetry(A, symmetry)) return new BlockMatrix(form, plain(A).storage);
  if (symmetry === "general") return desymmetrize(A);
  const half = { ...batchOf(desymmetrize(A).storage), factor: { re: 0.5, im: 0 } };
  const storage = assembleAtOwners(form, [
    filterBatch(half, (i, j) => i <= j),
    mirrorBatch(filterBatch(half, (i, j) => i >= j), MIRRORS[symmetry]),
  ]);
  return new BlockMatrix(form, mirrorDiagonalBlocks(form, storage));
}
