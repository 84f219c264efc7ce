// Pointers travel as 64-bit integers. Those read from a BigUint64Array reach a foreign function
// without an allocation, where pointer objects and subarrays cost a hundred nanoseconds a call.

import { type Coefficient, imaginaryPart, realPart } from "../scalar.ts";
import type { View } from "../view.ts";

const TWO_32 = 2 ** 32;

/** The arguments of the next call: three matrices, then α and β. Little-endian, as all of Deno. */
export const pointers: BigUint64Array = /* @__PURE__ */ new BigUint64Array(5);
const halves = /* @__PURE__ */ new Uint32Array(pointers.buffer);
const coefficients = /* @__PURE__ */ new Float64Array(4);

/** An array's storage stays where it is once its address has been taken. */
const addresses = /* @__PURE__ */ new WeakMap<ArrayBufferView, { high: number; low: number }>();

/** Points `pointers[slot]` at the first entry of A. */
export function pointAt(slot: number, A: View): void {
  point(slot, A.data, A.offset * (A.scalar === "complex" ? 16 : 8));
}

/** Points `pointers[3]` and `pointers[4]` at complex copies of α and β. */
export function pointAtCoefficients(alpha: Coefficient, beta: Coefficient): void {
  coefficients[0] = realPart(alpha);
  coefficients[1] = imaginaryPart(alpha);
  coefficients[2] = realPart(beta);
  coefficients[3] = imaginaryPart(beta);
  if (halves[6] !== 0 || halves[7] !== 0) return;
  point(3, coefficients, 0);
  point(4, coefficients, 16);
}

/** The leading dimension, which BLAS wants to cover a column even when there is only one. */
export function leading(A: View): number {
  return A.columns > 1 ? A.stride : A.rows;
}

function point(slot: number, array: Float64Array, bytes: number): void {
  let address = addresses.get(array);
  if (address === undefined) {
    const value = Deno.UnsafePointer.value(
      Deno.UnsafePointer.of(array as Float64Array<ArrayBuffer>),
    );
    address = { high: Number(value >> 32n), low: Number(value & 0xffffffffn) };
    addresses.set(array, address);
  }
  const low = address.low + bytes;
  halves[2 * slot] = low;
  halves[2 * slot + 1] = address.high + Math.floor(low / TWO_32);
}
