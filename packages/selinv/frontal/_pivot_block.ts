import type { Communicator } from "@fermikit/blacs-grid";
import { type Scalar, scalarWidth, type View } from "@fermikit/kernels";
import type { Symmetry } from "../types.ts";
import { LOOPS, type Loops } from "./_loops.ts";

// Squared magnitudes, in a block whose entries were at most 1 before any elimination.
/** The largest diagonal entry is the pivot if it is this large against its row and column… */
const DOMINANT = 0.25 ** 2;
/** …and not this small, since small pivots should come last, where they can be delayed alone. */
const SMALL = 1e-3 ** 2;
/** Otherwise it must be this large against the whole block. */
const COMPETITIVE = 0.5 ** 2;
/** Multipliers up to this only pass on the growth that came before them. */
const HARMLESS = 10 ** 2;

/**
 * Diagonalizes the diagonal block of a tile: Yᵀ A(K,K) X = D. All else that the tile needs is then
 * a product with X or Y. They are the inverses of the triangular factors, with the scaling and the
 * pivoting folded in; Y = X unless A is general.
 *
 * Pivots are 1×1 or 2×2 as by Bunch and Parlett. A 2×2 pivot is made diagonal by adding one of its
 * variables to the other, which keeps the inertia. A general matrix gets complete pivoting.
 */
export class PivotBlock {
  /** X and Y, contiguous. */
  readonly right: Float64Array;
  readonly left: Float64Array;
  /** The diagonal of D⁻¹; zeros from where no pivot was found. */
  readonly inverses: Float64Array;
  /** The tile's variables in the order of elimination. */
  readonly order: Int32Array;
  /** For each k, the most pivots up to k that eliminate whole variables and split no 2×2 pivot. */
  readonly whole: Int32Array;

  readonly #rowOrder: Int32Array;
  /** By variable: rows minus columns eliminated. */
  readonly #balance: Int8Array;
  /** The multiple of variable k + 1 that was added to variable k, as real and imaginary part. */
  readonly #shears: Float64Array;
  /** The remaining block, with the finished parts of U⁻¹ above it and L⁻¹ to its left. */
  readonly #T: Float64Array;
  #n = 0;
  #width = 1;
  #loops: Loops = LOOPS.real;
  #row = 0;
  #column = 0;

  constructor(widest: number) {
    const square = () => new Float64Array(2 * widest * widest);
    [this.right, this.left, this.#T] = [square(), square(), square()];
    [this.inverses, this.#shears] = [new Float64Array(2 * widest), new Float64Array(2 * widest)];
    [this.order, this.#rowOrder] = [new Int32Array(widest), new Int32Array(widest)];
    this.whole = new Int32Array(widest + 1);
    this.#balance = new Int8Array(widest);
  }

  /** Stops at the first pivot below `floor`. The block's weights start at `first`. */
  diagonalize(A: View, symmetry: Symmetry, weights: Float64Array, first: number, floor: number) {
    const n = this.#n = A.rows, { whole, order } = this, balance = this.#balance;
    this.#width = scalarWidth(A.scalar);
    this.#loops = LOOPS[A.scalar];
    this.#load(A, symmetry, weights, first);

    let k = 0, unmatched = 0, paired = false;
    for (; k < n; k++) {
      if (paired) paired = false;
      else if (!(this.#search(k, symmetry === "general") >= floor * floor)) break;
      else paired = this.#bringForward(k, symmetry);
      this.#eliminate(k, symmetry);
      if (balance[this.#rowOrder[k]]++ === 0) unmatched++;
      else unmatched--;
      if (balance[order[k]]-- === 0) unmatched++;
      else unmatched--;
      whole[k + 1] = paired || unmatched > 0 ? whole[k] : k + 1;
    }
    whole.fill(whole[k], k, n + 1);
    this.#store(this.right, order, 1, n, weights, first);
    if (symmetry === "general") this.#store(this.left, this.#rowOrder, n, 1, weights, first);
  }

  /**
   * How many pivots, from the first on, add no entry beyond the limit, given the largest squared
   * entries of their rows and columns. The inverses of the others become zero.
   */
  accept(inRows: Float64Array, inColumns: Float64Array, limit: number): number {
    const n = this.#n, { square } = this.#loops;
    let k = 0;
    for (; k < n; k++) {
      const inverse = square(this.inverses, k);
      const small = inRows[k] * inColumns[k] * inverse <= limit * limit;
      if (!small && !(Math.max(inRows[k], inColumns[k]) * inverse <= HARMLESS)) break;
    }
    const accepted = this.whole[k];
    if (accepted < n) this.inverses.fill(0, this.#width * accepted, this.#width * n);
    return accepted;
  }

  /** Hands the results of `root` to all ranks. */
  broadcast(communicator: Communicator, root: number, n: number, scalar: Scalar, general: boolean) {
    const width = this.#width = scalarWidth(scalar);
    this.#n = n;
    this.#loops = LOOPS[scalar];
    communicator.broadcast(this.right.subarray(0, width * n * n), root);
    if (general) communicator.broadcast(this.left.subarray(0, width * n * n), root);
    communicator.broadcast(this.inverses.subarray(0, width * n), root);
    communicator.broadcast(this.order.subarray(0, n), root);
    communicator.broadcast(this.whole.subarray(0, n + 1), root);
  }

  #load(A: View, symmetry: Symmetry, weights: Float64Array, first: number): void {
    const T = this.#T, n = this.#n, width = this.#width, { data } = A;
    const general = symmetry === "general", sign = symmetry === "hermitian" ? -1 : 1;
    for (let j = 0; j < n; j++) {
      this.order[j] = this.#rowOrder[j] = j;
      const column = A.offset + j * A.stride, height = general ? n : j + 1;
      for (let i = 0; i < height; i++) {
        const weight = weights[first + i] * weights[first + j];
        const from = width * (column + i), to = width * (i + j * n);
        const mirror = general ? to : width * (j + i * n);
        T[to] = T[mirror] = weight * data[from];
        if (width === 2) T[mirror + 1] = sign * (T[to + 1] = weight * data[from + 1]);
      }
    }
    this.inverses.fill(0, 0, width * n);
    this.#shears.fill(0, 0, 2 * n);
    this.#balance.fill(0, 0, n);
  }

  /** Finds the row and column of pivot k, and returns its squared magnitude. */
  #search(k: number, general: boolean): number {
    const T = this.#T, n = this.#n, { square } = this.#loops;
    let p = k, diagonal = 0, largest = 0;
    for (let i = k; i < n; i++) {
      const candidate = square(T, i + i * n);
      if (candidate > diagonal) diagonal = candidate, p = i;
    }
    for (let i = k; i < n; i++) {
      const candidate = general
        ? square(T, i + p * n) + square(T, p + i * n)
        : square(T, i + p * n);
      if (candidate > largest) largest = candidate;
    }
    if (diagonal < SMALL || diagonal < DOMINANT * largest) {
      largest = 0;
      for (let j = k; j < n; j++) {
        for (let i = general ? k : j + 1; i < n; i++) {
          const candidate = square(T, i + j * n);
          if (candidate > largest) largest = candidate, this.#row = i, this.#column = j;
        }
      }
      if (diagonal < COMPETITIVE * largest) return largest;
    }
    this.#row = this.#column = p;
    return diagonal;
  }

  /** Moves the pivot to (k, k). Returns whether it is the first half of a 2×2 pivot. */
  #bringForward(k: number, symmetry: Symmetry): boolean {
    const row = this.#row, column = this.#column;
    if (row === column || symmetry === "general") {
      this.#swap(k, row, column);
      return false;
    }
    this.#swap(k, column, column);
    this.#swap(k + 1, row, row);
    // With |s| = 1, the new diagonal entry a + 2sb + c is at least |b|.
    const T = this.#T, n = this.#n;
    let re = 1, im = 0;
    if (symmetry === "hermitian") {
      const b = 2 * (k + 1 + k * n), size = Math.hypot(T[b], T[b + 1]);
      [re, im] = [T[b] / size, T[b + 1] / size];
    }
    this.#addMultiple(T, k * n, (k + 1) * n, 1, re, im);
    this.#addMultiple(T, k, k + 1, n, re, -im);
    this.#shears[2 * k] = re;
    this.#shears[2 * k + 1] = im;
    return true;
  }

  #swap(k: number, row: number, column: number): void {
    const n = this.#n, width = this.#width;
    for (let part = 0; part < width; part++) {
      swapLines(this.#T, width * k + part, width * row + part, width * n, n);
    }
    swapLines(this.#T, width * k * n, width * column * n, 1, width * n);
    const rows = this.#rowOrder, columns = this.order, i = rows[k], j = columns[k];
    rows[k] = rows[row], rows[row] = i;
    columns[k] = columns[column], columns[column] = j;
  }

  /** One step of Gauss–Jordan elimination, which yields row k of U⁻¹ and column k of L⁻¹. */
  #eliminate(k: number, symmetry: Symmetry): void {
    const T = this.#T, n = this.#n, width = this.#width, loops = this.#loops, { inverses } = this;
    const at = k + k * n, rest = n - k - 1;
    if (width === 2 && symmetry === "hermitian") T[2 * at + 1] = 0;
    const square = loops.square(T, at);
    inverses[width * k] = T[width * at] / square;
    if (width === 2) inverses[2 * k + 1] = -T[2 * at + 1] / square;

    // A 2 on the diagonal makes the same update turn the multipliers m into m − 2m.
    T[width * at] = 2;
    if (width === 2) T[2 * at + 1] = 0;
    loops.scale(T, at + n, n, rest, inverses, k);
    loops.eliminate(T, n, k, 0, k + 1, n);
    if (symmetry === "general") {
      loops.scale(T, at + 1, 1, rest, inverses, k);
      loops.eliminate(T, n, k, k + 1, 0, k);
      for (let i = width * (at + 1); i < width * (at + 1 + rest); i++) T[i] = -T[i];
    }
  }

  /** Writes a triangle of T, with a unit diagonal, in terms of the unscaled, unpermuted variables. */
  #store(
    X: Float64Array,
    order: Int32Array,
    down: number,
    across: number,
    weights: Float64Array,
    first: number,
  ): void {
    const T = this.#T, n = this.#n, width = this.#width, shears = this.#shears;
    X.fill(0, 0, width * n * n);
    for (let i = 0; i < n; i++) {
      const row = order[i], weight = weights[first + row];
      X[width * (row + i * n)] = weight;
      for (let j = i + 1; j < n; j++) {
        const from = width * (i * down + j * across), to = width * (row + j * n);
        X[to] = weight * T[from];
        if (width === 2) X[to + 1] = weight * T[from + 1];
      }
    }
    for (let k = 0; k + 1 < n; k++) {
      if (shears[2 * k] === 0 && shears[2 * k + 1] === 0) continue;
      const ratio = weights[first + order[k + 1]] / weights[first + order[k]];
      this.#addMultiple(
        X,
        order[k + 1],
        order[k],
        n,
        ratio * shears[2 * k],
        ratio * shears[2 * k + 1],
      );
    }
  }

  /** Adds a multiple of one row or column to another. */
  #addMultiple(A: Float64Array, to: number, from: number, step: number, re: number, im: number) {
    for (let i = 0; i < this.#n; i++, to += step, from += step) {
      if (this.#width === 1) A[to] += re * A[from];
      else {
        A[2 * to] += re * A[2 * from] - im * A[2 * from + 1];
        A[2 * to + 1] += re * A[2 * from + 1] + im * A[2 * from];
      }
    }
  }
}

function swapLines(T: Float64Array, a: number, b: number, step: number, count: number): void {
  if (a === b) return;
  for (let i = 0; i < count; i++, a += step, b += step) {
    const kept = T[a];
    T[a] = T[b];
    T[b] = kept;
  }
}
