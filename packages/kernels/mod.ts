/**
 * Dense linear algebra on local blocks, real and complex, in WebAssembly or the system's BLAS.
 *
 * Matrices are column-major {@linkcode View}s of ordinary typed arrays, and
 * {@linkcode loadKernels} gives the operations on them.
 *
 * @example Solve A x = b for a positive definite A
 * ```ts
 * import { loadKernels, viewOf } from "@fermikit/kernels";
 * import { assertEquals } from "@std/assert";
 *
 * const kernels = loadKernels();
 * const A = viewOf(Float64Array.of(4, 2, 2, 5), { rows: 2, columns: 2 });
 * const b = viewOf(Float64Array.of(8, 12), { rows: 2, columns: 1 });
 * assertEquals(kernels.potrf("lower", A), -1);
 * kernels.trsm("left", "lower", "none", "general", 1, A, b);
 * kernels.trsm("left", "lower", "adjoint", "general", 1, A, b);
 * assertEquals(b.data, Float64Array.of(1, 2));
 * ```
 *
 * @module
 */

export type {
  BackendChoice,
  Diagonal,
  Kernels,
  Operation,
  Side,
  Symmetry,
  Triangle,
} from "./kernels.ts";
export { type Lapack, LapackError } from "./lapack.ts";
export { hasNativeKernels, loadKernels } from "./load.ts";
export {
  type Coefficient,
  type Complex,
  type Precision,
  type Scalar,
  scalarWidth,
} from "./scalar.ts";
export { entryOf, setEntry, subview, type View, type ViewLayout, viewOf, zeros } from "./view.ts";
