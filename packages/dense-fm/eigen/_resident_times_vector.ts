// Half of a tridiagonal reduction is products of one matrix with many vectors. Without BLAS, it pays
// to copy the matrix into WebAssembly's memory once for each panel and multiply there with SIMD.

import { scalarWidth, type View } from "@fermikit/kernels";
import { instantiateWasm, withHugePages } from "@fermikit/kernels/internal";
import { numbersOf } from "../exchange/_scratch.ts";
import { position } from "../matrix/_entries.ts";
import { isSerial } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { TimesVector } from "./_hermitian_times_vector.ts";
import { EMBEDDED } from "./module.generated.ts";

/** The numbers across a strip of assembly/mod.as. */
const STRIP = 4;
const PAGE_BYTES = 65_536, MOST_BYTES = 2 ** 30;

type Product = (bytes: number, strips: number, x: number, y: number) => void;
type Exports = { readonly memory: WebAssembly.Memory } & Record<"real" | "complex", Product>;

// Held weakly, because a WebAssembly memory never shrinks.
let instance: WeakRef<Exports> | undefined;

/** The products for a matrix on one rank and the WebAssembly back end, if there is room. */
export function residentTimesVector(largest: DenseMatrix): TimesVector | undefined {
  const width = scalarWidth(largest.scalar);
  const padded = (rows: number) => STRIP * Math.ceil(width * rows / STRIP);
  const most = padded(largest.rows), bytes = 8 * (2 * most + most * (most + STRIP) / (2 * width));
  if (!isSerial(largest) || largest.kernels.name !== "wasm" || bytes > MOST_BYTES) return undefined;

  const exports = instance?.deref() ?? instantiateWasm<Exports>(EMBEDDED), { memory } = exports;
  instance = new WeakRef(exports);
  memory.grow(Math.max(0, Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES)));
  withHugePages(new Uint8Array(memory.buffer));
  // The memory holds x, y and the strips, in this order.
  let length = 0, numbers: Float64Array = new Float64Array(0);
  return {
    use(A) {
      length = padded(A.rows);
      numbers = new Float64Array(memory.buffer);
      numbers.fill(0, 0, length);
      for (let j = 0, at = 2 * length; j < length / width; j++) {
        at = packColumn(A, j, length, numbers, at);
      }
    },
    addTo(y: View, x: View) {
      const sums = y.data.subarray(width * y.offset, width * (y.offset + x.rows));
      numbers.set(numbersOf(x));
      numbers.set(sums, length);
      exports[largest.scalar](8 * length, 16 * length, 0, 8 * length);
      sums.set(numbers.subarray(length, length + sums.length));
    },
  };
}

/** Writes column j of the L with A = L + L†, padded with zeros, and returns where it ends. */
function packColumn(
  A: DenseMatrix,
  j: number,
  length: number,
  to: Float64Array,
  at: number,
): number {
  const width = scalarWidth(A.scalar), above = width * j % STRIP;
  const diagonal = at + above, end = diagonal + length - width * j;
  if (j >= A.rows) {
    to.fill(0, at, end);
    return end;
  }
  to.fill(0, at, diagonal);
  to.set(A.data.subarray(position(A, j, j), position(A, A.rows, j)), diagonal);
  to.fill(0, diagonal + width * (A.rows - j), end);
  to[diagonal] /= 2;
  if (width === 2) to[diagonal + 1] = 0;
  return end;
}
