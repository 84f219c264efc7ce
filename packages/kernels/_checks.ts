// Checks of operands. They run on every call, so they allocate only when they fail.

import { columnsOf, rowsOf } from "./_backend.ts";
import type { Operation } from "./kernels.ts";
import { type Coefficient, imaginaryPart, type Scalar } from "./scalar.ts";
import { checkView, type View } from "./view.ts";

/** Throws unless op(A) is a valid view with this shape and scalar. */
export function checkOperand(
  routine: string,
  name: string,
  op: Operation,
  A: View,
  rows: number,
  columns: number,
  scalar: Scalar,
): void {
  checkView(A);
  if (op !== "none" && op !== "transpose" && op !== "adjoint") {
    refuse(routine, `the operation is "${op}", use "none", "transpose" or "adjoint"`);
  }
  if (rowsOf(op, A) === rows && columnsOf(op, A) === columns && A.scalar === scalar) return;
  refuse(
    routine,
    `${op === "none" ? name : `the ${op} of ${name}`} is ${rowsOf(op, A)}×${columnsOf(op, A)} ` +
      `and ${A.scalar}, it must be ${rows}×${columns} and ${scalar}`,
  );
}

/** Throws unless A is a valid square view. */
export function checkSquare(routine: string, A: View): void {
  checkOperand(routine, "A", "none", A, A.rows, A.rows, A.scalar);
}

/** Throws unless x is a valid row or column with this length and scalar. */
export function checkVector(
  routine: string,
  name: string,
  x: View,
  length: number,
  scalar: Scalar,
): void {
  if (x.rows === 1 && x.columns !== 1) checkOperand(routine, name, "none", x, 1, length, scalar);
  else checkOperand(routine, name, "none", x, length, 1, scalar);
}

/** Throws when a complex factor meets real matrices. */
export function checkCoefficient(routine: string, value: Coefficient, scalar: Scalar): void {
  if (typeof value === "number" || scalar === "complex" || imaginaryPart(value) === 0) return;
  refuse(routine, `a factor has the imaginary part ${value.im}, use complex matrices`);
}

/** Throws unless an array has room for `length` numbers. */
export function checkLength(
  routine: string,
  name: string,
  array: ArrayLike<number>,
  length: number,
): void {
  if (array.length < length) {
    refuse(routine, `${name} holds ${array.length} numbers, it needs ${length}`);
  }
}

/** Throws the error for a call that cannot be served. */
export function refuse(routine: string, reason: string): never {
  throw new RangeError(`Cannot run ${routine}: ${reason}`);
}
