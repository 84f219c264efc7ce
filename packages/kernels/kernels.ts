import type { Lapack } from "./lapack.ts";
import type { Coefficient, Complex } from "./scalar.ts";
import type { View } from "./view.ts";

/** What is done to an operand first. For real matrices, `adjoint` is `transpose`. */
export type Operation = "none" | "transpose" | "adjoint";

/** The entries with row ≥ column (`lower`) or row ≤ column (`upper`). */
export type Triangle = "lower" | "upper";

/** On which side of the other operand a triangular, symmetric or unitary matrix stands. */
export type Side = "left" | "right";

/** Whether a triangular matrix has ones on its diagonal, which is then not read. */
export type Diagonal = "unit" | "general";

/** Whether A equals its transpose or its adjoint. */
export type Symmetry = "symmetric" | "hermitian";

/** A back end by name, or `auto` for the fastest that works. */
export type BackendChoice = "auto" | "wasm" | "native";

/**
 * Dense linear algebra on views, under the names that BLAS and LAPACK use.
 *
 * The operands of a call share one scalar, and an output may not overlap an input. Shapes that do
 * not fit throw a `RangeError`. With β = 0 the output is not read. Of a triangular or symmetric
 * operand, the other triangle is neither used nor changed. A vector is an n×1 or 1×n view.
 */
export interface Kernels {
  /** The back end in use. */
  readonly name: "wasm" | "native";

  /** The drivers of the system's LAPACK, on the `native` back end when its library has them. */
  readonly lapack: Lapack | undefined;

  /** C = α op(A) op(B) + β C. */
  gemm(
    opA: Operation,
    opB: Operation,
    alpha: Coefficient,
    A: View,
    B: View,
    beta: Coefficient,
    C: View,
  ): void;

  /** As `gemm`, for one triangle of C, which need not be square. With B = A it is a rank-k update. */
  gemmt(
    triangle: Triangle,
    opA: Operation,
    opB: Operation,
    alpha: Coefficient,
    A: View,
    B: View,
    beta: Coefficient,
    C: View,
  ): void;

  /** C = α A B + β C (`left`) or α B A + β C, where one triangle stands for all of A. */
  symm(
    side: Side,
    triangle: Triangle,
    symmetry: Symmetry,
    alpha: Coefficient,
    A: View,
    B: View,
    beta: Coefficient,
    C: View,
  ): void;

  /** B = α op(A)⁻¹ B (`left`) or α B op(A)⁻¹, for triangular A. */
  trsm(
    side: Side,
    triangle: Triangle,
    op: Operation,
    diagonal: Diagonal,
    alpha: Coefficient,
    A: View,
    B: View,
  ): void;

  /** B = α op(A) B (`left`) or α B op(A), for triangular A. */
  trmm(
    side: Side,
    triangle: Triangle,
    op: Operation,
    diagonal: Diagonal,
    alpha: Coefficient,
    A: View,
    B: View,
  ): void;

  /** Inverts a triangular matrix in place. Returns −1, or where the diagonal has its first zero. */
  trtri(triangle: Triangle, diagonal: Diagonal, A: View): number;

  /** A = L L† or U† U in place. Returns −1, or the index of the first pivot that is not positive. */
  potrf(triangle: Triangle, A: View): number;

  /**
   * P A = L U in place, for any shape. Step k swaps rows k and `pivots[k]`.
   * Returns −1, or the index of the first zero pivot.
   */
  getrf(A: View, pivots: Int32Array): number;

  /** Swaps rows k and `pivots[k]` for every k, by default from the first to the last. */
  laswp(A: View, pivots: Int32Array, direction?: "forward" | "backward"): void;

  /**
   * Finds the reflector H = I − τ v v† with v₀ = 1 and H† x = β e₀ for a real β.
   * Overwrites the vector x with β, v₁, v₂, … and returns τ.
   */
  larfg(x: View): Complex;

  /** A = Q R in place, with the reflectors of Q = H₀ H₁ … below R and their τ in `tau`. */
  geqrf(A: View, tau: Float64Array): void;

  /** The upper triangular T with H₀ H₁ … = I − V T V†, for reflectors as `geqrf` leaves them. */
  larft(V: View, tau: Float64Array, T: View): void;

  /** C = op(Q) C (`left`) or C op(Q), where Q = I − V T V†. */
  larfb(side: Side, op: "none" | "adjoint", V: View, T: View, C: View): void;

  /** y = α op(A) x + β y. */
  gemv(op: Operation, alpha: Coefficient, A: View, x: View, beta: Coefficient, y: View): void;

  /** y = α A x + β y, where one triangle stands for the Hermitian or real symmetric A. */
  hemv(triangle: Triangle, alpha: Coefficient, A: View, x: View, beta: Coefficient, y: View): void;

  /** B = op(A). */
  copy(op: Operation, A: View, B: View): void;

  /** B = α op(A) + β B. */
  add(op: Operation, alpha: Coefficient, A: View, beta: Coefficient, B: View): void;

  /** A = α A. With α = 0 it clears A, whatever it held. */
  scale(alpha: Coefficient, A: View): void;

  /** tr(op(A) B): the sum over entries of a b, or of conj(a) b. Also for any two vectors. */
  dot(op: "transpose" | "adjoint", A: View, B: View): Complex;

  /** The Frobenius norm, safe from overflow and underflow. */
  norm(A: View): number;
}
