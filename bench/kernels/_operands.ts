import { hasNativeKernels, type Scalar, type View, zeros } from "@fermikit/kernels";
import { seededRandom } from "@testing/random.ts";
import { Matrix } from "ml-matrix";

/** The back ends that this machine has. */
export const BACKENDS: readonly ("wasm" | "native")[] = hasNativeKernels()
  ? ["wasm", "native"]
  : ["wasm"];

const random = seededRandom(1);

export function randomView(rows: number, columns: number, scalar: Scalar): View {
  const A = zeros(rows, columns, scalar);
  A.data.forEach((_, i) => A.data[i] = random());
  return A;
}

/** A product of this shape by ml-matrix, which takes four real products for a complex one. */
export function peerProduct(
  rows: number,
  columns: number,
  depth: number,
  scalar: Scalar,
): () => unknown {
  const [Ar, Ai] = [0, 1].map(() => Matrix.rand(rows, depth, { random }));
  const [Br, Bi] = [0, 1].map(() => Matrix.rand(depth, columns, { random }));
  if (scalar === "real") return () => Ar.mmul(Br);
  return () => [Ar.mmul(Br).sub(Ai.mmul(Bi)), Ar.mmul(Bi).add(Ai.mmul(Br))];
}
