/** The kind of number that a matrix holds. Complex entries are stored as interleaved pairs. */
export type Scalar = "real" | "complex";

/** How entries are stored: in 64 or 32 bits. Arithmetic is always in double precision. */
export type Precision = "double" | "single";

/** A complex number. */
export interface Complex {
  /** The real part. */
  readonly re: number;
  /** The imaginary part. */
  readonly im: number;
}

/** A factor such as α or β. It must be real when the matrices are. */
export type Coefficient = number | Complex;

/** How many numbers of a typed array one entry takes. */
export function scalarWidth(scalar: Scalar): 1 | 2 {
  return scalar === "complex" ? 2 : 1;
}

/** The real part of a coefficient. */
export function realPart(value: Coefficient): number {
  return typeof value === "number" ? value : value.re;
}

/** The imaginary part of a coefficient. */
export function imaginaryPart(value: Coefficient): number {
  return typeof value === "number" ? 0 : value.im;
}

/** Whether a coefficient equals a real number. */
export function equalsReal(value: Coefficient, real: number): boolean {
  return typeof value === "number" ? value === real : value.re === real && value.im === 0;
}

/** 1 / (re + i im), scaled so that the squares neither overflow nor underflow. */
export function reciprocal(re: number, im: number): Complex {
  if (im === 0) return { re: 1 / re, im: 0 };
  const size = Math.max(Math.abs(re), Math.abs(im));
  const x = re / size, y = im / size;
  const square = x * x + y * y;
  return { re: x / square / size, im: -y / square / size };
}
