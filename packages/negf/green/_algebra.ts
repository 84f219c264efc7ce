import {
  type Coefficient,
  type Complex,
  type Kernels,
  type Operation,
  type View,
  zeros,
} from "@fermikit/kernels";
import { TransportError } from "../transport_error.ts";

const SLAB_ENTRIES = 8192;

/** Dense complex blocks as values, for the work at one energy. Operands are never changed. */
export class Algebra {
  readonly kernels: Kernels;
  readonly energy: Complex;
  #slab = new Float64Array(2 * SLAB_ENTRIES);
  #used = 0;

  constructor(kernels: Kernels, energy: Complex) {
    this.kernels = kernels;
    this.energy = energy;
  }

  /** A new block. Small ones share an array, which costs more to set up than they do to multiply. */
  zeros(rows: number, columns: number): View {
    const entries = rows * columns;
    if (entries > SLAB_ENTRIES / 4) return zeros(rows, columns, "complex");
    if (this.#used + entries > SLAB_ENTRIES) {
      this.#slab = new Float64Array(2 * SLAB_ENTRIES);
      this.#used = 0;
    }
    const offset = this.#used;
    this.#used += entries;
    return {
      data: this.#slab,
      offset,
      rows,
      columns,
      stride: Math.max(rows, 1),
      scalar: "complex",
    };
  }

  /** Ones on the diagonal that starts at (firstRow, 0). */
  identity(rows: number, columns: number = rows, firstRow = 0): View {
    const I = this.zeros(rows, columns);
    for (let j = 0; j < columns; j++) I.data[2 * (I.offset + firstRow + j + j * rows)] = 1;
    return I;
  }

  /** α op(A). */
  scaled(alpha: Coefficient, A: View, op: Operation = "none"): View {
    const B = op === "none" ? this.zeros(A.rows, A.columns) : this.zeros(A.columns, A.rows);
    this.kernels.add(op, alpha, A, 0, B);
    return B;
  }

  /** α op(A) + β op(B). */
  sum(alpha: Coefficient, A: View, beta: Coefficient, B: View, op: Operation = "none"): View {
    const C = this.scaled(alpha, A, op);
    this.kernels.add(op, beta, B, 1, C);
    return C;
  }

  /** α A op(B). */
  product(A: View, B: View, alpha: Coefficient = 1, op: Operation = "none"): View {
    const C = this.zeros(A.rows, op === "none" ? B.columns : B.rows);
    this.kernels.gemm("none", op, alpha, A, B, 0, C);
    return C;
  }

  /** C + α A B. */
  plusProduct(C: View, A: View, B: View, alpha: Coefficient = 1): View {
    const D = this.scaled(1, C);
    this.kernels.gemm("none", "none", alpha, A, B, 1, D);
    return D;
  }

  /** i (A − A†). */
  spectral(A: View): View {
    const B = this.scaled({ re: 0, im: 1 }, A);
    this.kernels.add("adjoint", { re: 0, im: -1 }, A, 1, B);
    return B;
  }

  /** tr(A B). */
  trace(A: View, B: View): Complex {
    return this.kernels.dot("transpose", this.scaled(1, A, "transpose"), B);
  }

  /** Factors A, and returns the function from B to A⁻¹ B. */
  solver(A: View): (B: View) => View {
    const { kernels } = this, LU = this.scaled(1, A), pivots = new Int32Array(A.rows);
    if (kernels.getrf(LU, pivots) >= 0) {
      throw new TransportError(this.energy, "a block is singular");
    }
    return (B) => {
      const X = this.scaled(1, B);
      kernels.laswp(X, pivots);
      kernels.trsm("left", "lower", "none", "unit", 1, LU, X);
      kernels.trsm("left", "upper", "none", "general", 1, LU, X);
      return X;
    };
  }

  inverse(A: View): View {
    return this.solver(A)(this.identity(A.rows));
  }
}
