// Operands in awkward places, and the loop over back ends and scalars.

import { assert } from "@std/assert";
import { seededRandom } from "@testing/random.ts";
import fc from "fast-check";
import { createKernels } from "../_front_end.ts";
import type { Kernels } from "../kernels.ts";
import { hasNativeKernels, loadKernels } from "../load.ts";
import { type Coefficient, type Scalar, scalarWidth } from "../scalar.ts";
import { entryOf, setEntry, type View, viewOf } from "../view.ts";
import { wasmBackend } from "../wasm/backend.ts";
import { EMBEDDED } from "../wasm/module.generated.ts";
import { applied, combined, mapped, tabulate } from "./reference.ts";

const random = seededRandom(1);
const GUARD = 1234.5;
const GAPS = [0, 1, 3, 130];

export const operations = fc.constantFrom("none", "transpose", "adjoint");
export const triangles = fc.constantFrom("lower", "upper");
export const sides = fc.constantFrom("left", "right");
export const diagonals = fc.constantFrom("unit", "general");
export const sizes = fc.oneof(fc.nat(7), fc.nat(45));

export function coefficients(scalar: Scalar): fc.Arbitrary<Coefficient> {
  const im = scalar === "complex" ? 0.7 : 0;
  return fc.constantFrom<Coefficient>(1, -1, 0, 0.5, { re: -0.3, im }, { re: 1, im });
}

/** Checks a property on fixed examples, and then on a seeded sample. */
export function forAll<const T extends unknown[]>(
  arbitraries: { [K in keyof T]: fc.Arbitrary<T[K]> },
  examples: NoInfer<T>[],
  check: (...args: T) => void,
  samples = 50,
): void {
  const property = fc.property(fc.tuple<T>(...arbitraries), (args) => check(...args));
  const fixed = examples.map((example): [T] => [example]);
  fc.assert(property, { seed: 1, numRuns: samples + fixed.length, examples: fixed });
}

/** Registers a test for each back end and scalar, and for the build without relaxed SIMD. */
export function testKernels(
  claim: string,
  check: (kernels: Kernels, scalar: Scalar) => void,
): void {
  const backends = {
    "wasm": () => loadKernels("wasm"),
    "plain wasm": () => createKernels(wasmBackend({ relaxed: "", plain: EMBEDDED.plain })),
    "native": () => loadKernels("native"),
  };
  for (const [name, load] of Object.entries(backends)) {
    Deno.test(`${claim} (${name})`, { ignore: name === "native" && !hasNativeKernels() }, () => {
      check(load(), "real");
      check(load(), "complex");
    });
  }
}

export function randomMatrix(rows: number, columns: number, scalar: Scalar): View {
  return tabulate(rows, columns, scalar, () => ({ re: random(), im: random() }));
}

/** A matrix whose triangles are well conditioned, with or without their diagonal. */
export function dominantMatrix(size: number, scalar: Scalar): View {
  return mapped(
    randomMatrix(size, size, scalar),
    ({ re, im }, i, j) => i === j ? { re: 2 + re, im } : { re: re / size, im: im / size },
  );
}

/** A positive definite matrix. */
export function hermitianMatrix(size: number, scalar: Scalar): View {
  const A = dominantMatrix(size, scalar);
  return combined(1, A, 1, applied("adjoint", A));
}

/** A copy of A inside a larger array, with strides and kinds of buffer that vary by call. */
export function embedded(A: View): View {
  const turn = Math.floor(4096 * Math.abs(random())), { rows, columns, scalar } = A;
  const stride = rows + GAPS[turn % GAPS.length], offset = turn % 7;
  const length = (offset + stride * columns + 5) * scalarWidth(scalar);
  const buffer = new (turn % 3 === 0 ? SharedArrayBuffer : ArrayBuffer)(8 * (length + 1));
  const data = new Float64Array(buffer, 8).fill(GUARD);
  const B = viewOf(data, { rows, columns, scalar, offset, stride });
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) setEntry(B, i, j, entryOf(A, i, j));
  }
  return B;
}

/** The result of an action on an embedded copy of A, which must leave its surroundings alone. */
export function changed(A: View, action: (copy: View) => void): View {
  const B = embedded(A);
  action(B);
  const guards = B.data.reduce((count, value) => count + +(value === GUARD), 0);
  assert(guards === B.data.length - A.rows * A.columns * scalarWidth(A.scalar), "wrote outside");
  return B;
}
