import { type Coefficient, type Complex, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { type CsrMatrix, toComplexCsr } from "./csr_matrix.ts";
import { onPattern, unionPattern } from "./pattern.ts";
import { transposeCsr } from "./transpose.ts";

/** The factors of {@linkcode addCsr}. */
export interface CsrSumOptions {
  /** Of the first matrix. Default 1. */
  readonly alpha?: Coefficient;
  /** Of the second matrix. Default 1. */
  readonly beta?: Coefficient;
}

/** αA + βB on the union of the patterns; complex if any of the four is. */
export function addCsr(a: CsrMatrix, b: CsrMatrix, options: CsrSumOptions = {}): CsrMatrix {
  const [alpha, beta] = [options.alpha ?? 1, options.beta ?? 1]
    .map((factor) => typeof factor === "number" ? { re: factor, im: 0 } : factor);
  const real = a.scalar === "real" && b.scalar === "real" && alpha.im === 0 && beta.im === 0;
  const pattern = unionPattern([a, b]);
  const [x, y] = [a, b].map((term) => onPattern(real ? term : toComplexCsr(term), pattern).values);
  const values = largeArray(Float64Array, x.length);
  if (real) {
    for (let k = 0; k < x.length; k++) values[k] = alpha.re * x[k] + beta.re * y[k];
  } else {
    for (let k = 0; k < x.length; k += 2) {
      values[k] = alpha.re * x[k] - alpha.im * x[k + 1] + beta.re * y[k] - beta.im * y[k + 1];
      values[k + 1] = alpha.re * x[k + 1] + alpha.im * x[k] + beta.re * y[k + 1] + beta.im * y[k];
    }
  }
  return { ...pattern, scalar: real ? "real" : "complex", values };
}

/** Overwrites y with A x. The vectors have the matrix's scalar, and may overlap. */
export function multiplyCsrVector(matrix: CsrMatrix, x: Float64Array, y: Float64Array): void {
  const { rows, columns, rowStarts, columnIndices, values } = matrix;
  const width = scalarWidth(matrix.scalar);
  if (x.length !== width * columns || y.length !== width * rows) {
    throw new RangeError(
      `Cannot multiply ${x.length} numbers into ${y.length}: this ${matrix.scalar} matrix needs ` +
        `${width * columns} and ${width * rows}`,
    );
  }
  const apart = x.buffer !== y.buffer || x.byteOffset >= y.byteOffset + y.byteLength ||
    y.byteOffset >= x.byteOffset + x.byteLength;
  if (!apart) x = x.slice();
  for (let i = 0; i < rows; i++) {
    let re = 0, im = 0;
    const end = rowStarts[i + 1];
    if (width === 1) {
      for (let k = rowStarts[i]; k < end; k++) re += values[k] * x[columnIndices[k]];
      y[i] = re;
      continue;
    }
    for (let k = rowStarts[i]; k < end; k++) {
      const j = 2 * columnIndices[k];
      re += values[2 * k] * x[j] - values[2 * k + 1] * x[j + 1];
      im += values[2 * k] * x[j + 1] + values[2 * k + 1] * x[j];
    }
    y[2 * i] = re;
    y[2 * i + 1] = im;
  }
}

/** tr(A B), without forming the product. */
export function traceOfProduct(a: CsrMatrix, b: CsrMatrix): Complex {
  const pair = [a, onPattern(transposeCsr(b), a)];
  let re = 0, im = 0;
  if (a.scalar === "real" && b.scalar === "real") {
    const [x, y] = pair.map(({ values }) => values);
    for (let k = 0; k < x.length; k++) re += x[k] * y[k];
    return { re, im };
  }
  const [x, y] = pair.map((factor) => toComplexCsr(factor).values);
  for (let k = 0; k < x.length; k += 2) {
    re += x[k] * y[k] - x[k + 1] * y[k + 1];
    im += x[k] * y[k + 1] + x[k + 1] * y[k];
  }
  return { re, im };
}
