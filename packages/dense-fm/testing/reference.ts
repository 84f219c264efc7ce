// Plain complex matrices with schoolbook arithmetic, which share no code with the package.

import type { Coefficient, Complex, Operation, Triangle } from "@fermikit/kernels";
import { assertEquals, assertLessOrEqual } from "@std/assert";
import type { DenseMatrix } from "../mod.ts";

export const ZERO: Complex = { re: 0, im: 0 };

export function complex(value: Coefficient): Complex {
  return typeof value === "number" ? { re: value, im: 0 } : value;
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function magnitude({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

export class Reference {
  readonly #numbers: Float64Array;

  constructor(
    readonly rows: number,
    readonly columns: number,
    entry: (i: number, j: number) => Coefficient,
  ) {
    this.#numbers = new Float64Array(2 * rows * columns);
    for (let j = 0, at = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) {
        const { re, im } = complex(entry(i, j));
        this.#numbers[at++] = re;
        this.#numbers[at++] = im;
      }
    }
  }

  static of(A: DenseMatrix): Reference {
    const data = A.toColumnMajor();
    return new Reference(A.rows, A.columns, (i, j) => {
      const at = i + j * A.rows;
      return A.scalar === "real" ? data[at] : { re: data[2 * at], im: data[2 * at + 1] };
    });
  }

  static diagonal(values: ArrayLike<Coefficient>): Reference {
    return new Reference(values.length, values.length, (i, j) => i === j ? values[i] : 0);
  }

  static identity(size: number): Reference {
    return Reference.diagonal(new Array(size).fill(1));
  }

  at(i: number, j: number): Complex {
    const at = 2 * (i + j * this.rows);
    return { re: this.#numbers[at], im: this.#numbers[at + 1] };
  }

  map(entry: (value: Complex, i: number, j: number) => Coefficient): Reference {
    return new Reference(this.rows, this.columns, (i, j) => entry(this.at(i, j), i, j));
  }

  op(operation: Operation): Reference {
    if (operation === "none") return this;
    return new Reference(this.columns, this.rows, (i, j) => {
      const { re, im } = this.at(j, i);
      return { re, im: operation === "adjoint" ? -im : im };
    });
  }

  times(B: Reference): Reference {
    const a = this.#numbers, b = B.#numbers;
    return new Reference(this.rows, B.columns, (i, j) => {
      let re = 0, im = 0;
      for (let k = 0; k < this.columns; k++) {
        const p = 2 * (i + k * this.rows), q = 2 * (k + j * B.rows);
        re += a[p] * b[q] - a[p + 1] * b[q + 1];
        im += a[p] * b[q + 1] + a[p + 1] * b[q];
      }
      return { re, im };
    });
  }

  scaled(factor: Coefficient): Reference {
    return this.map((value) => times(complex(factor), value));
  }

  plus(B: Reference): Reference {
    return this.map((value, i, j) => plus(value, B.at(i, j)));
  }

  /** One triangle with the diagonal, and elsewhere zeros or the entries of `outside`. */
  triangle(triangle: Triangle, outside?: Reference): Reference {
    const inside = (i: number, j: number) => triangle === "lower" ? i >= j : i <= j;
    return this.map((value, i, j) => inside(i, j) ? value : outside?.at(i, j) ?? 0);
  }

  entries(): Complex[] {
    const length = this.rows * this.columns;
    return Array.from({ length }, (_, k) => this.at(k % this.rows, Math.floor(k / this.rows)));
  }

  largest(): number {
    return this.#numbers.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  }
}

/** The largest difference is within `tolerance` of the largest expected entry. */
export function assertClose(
  actual: DenseMatrix | Reference,
  expected: Reference,
  what: string,
  tolerance = 1e-13,
): void {
  const A = actual instanceof Reference ? actual : Reference.of(actual);
  assertEquals([A.rows, A.columns], [expected.rows, expected.columns], what);
  assertLessOrEqual(A.plus(expected.scaled(-1)).largest(), tolerance * expected.largest(), what);
}
