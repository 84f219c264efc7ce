import { type Backend, columnsOf } from "../_backend.ts";
import { gemv, hemv } from "../loops/matrix_vector.ts";
import { smallProduct } from "../loops/small_product.ts";
import { scalarWidth } from "../scalar.ts";
import { BLOCK_DEPTH, BLOCK_LINES, mirrored, startMachine } from "./_machine.ts";
import { blockedProduct } from "./_product.ts";
import { packedTriangular } from "./_triangular.ts";
import type { EmbeddedWasm } from "./instantiate.ts";

/** Up to this many products of entries times their width, plain loops beat copying and packing. */
const SMALL_PRODUCT = 128;

/** The back end that runs wherever WebAssembly has SIMD. */
export function wasmBackend(embedded: EmbeddedWasm): Backend {
  const machine = startMachine(embedded);
  return {
    name: "wasm",
    lapack: undefined,
    gemv,
    hemv,
    product(part, opA, opB, alpha, A, B, beta, C): void {
      const work = C.rows * C.columns * columnsOf(opA, A) * scalarWidth(C.scalar);
      if (work <= SMALL_PRODUCT) smallProduct(part, opA, opB, alpha, A, B, beta, C);
      else blockedProduct(machine, part, opA, opB, alpha, A, B, beta, C);
    },
    limits: { symm: BLOCK_LINES, trsm: BLOCK_DEPTH, trmm: BLOCK_DEPTH },
    symm(side, triangle, symmetry, alpha, A, B, beta, C): void {
      const F = mirrored(machine, triangle, symmetry, A);
      if (side === "left") blockedProduct(machine, "all", "none", "none", alpha, F, B, beta, C);
      else blockedProduct(machine, "all", "none", "none", alpha, B, F, beta, C);
    },
    triangular: (task, alpha, A, B) => packedTriangular(machine, task, alpha, A, B),
  };
}
