export { type Coefficient, type Complex, type Scalar, scalarWidth } from "./scalar.ts";
export { entryOf, setEntry, subview, type View, type ViewLayout, viewOf, zeros } from "./view.ts";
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
