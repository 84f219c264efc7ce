import { createKernels } from "./_front_end.ts";
import type { BackendChoice, Kernels } from "./kernels.ts";
import { findNativeBackend } from "./native/backend.ts";
import { wasmBackend } from "./wasm/backend.ts";
import { EMBEDDED } from "./wasm/module.generated.ts";

let wasm: Kernels | undefined;
/** The native kernels, or why there are none. */
let native: Kernels | string | undefined;

/**
 * The kernels of a back end, loaded once per thread.
 *
 * `wasm` runs everywhere and needs no permission. `native` calls the system's BLAS, or the library
 * that `FERMIKIT_BLAS` names. `auto` takes `native` when Deno already has the permission and a
 * library passes a self-test, and never prompts.
 *
 * @throws {RangeError} When `native` is asked for and cannot be had; the message says what to do.
 *
 * @example A product
 * ```ts
 * import { loadKernels, viewOf, zeros } from "@fermikit/kernels";
 * import { assertEquals } from "@std/assert";
 *
 * const A = viewOf(Float64Array.of(1, 2, 3, 4), { rows: 2, columns: 2 });
 * const C = zeros(2, 2);
 * loadKernels().gemm("transpose", "none", 1, A, A, 0, C);
 * assertEquals(C.data, Float64Array.of(5, 11, 11, 25));
 * ```
 */
export function loadKernels(backend: BackendChoice = "auto"): Kernels {
  if (backend !== "auto" && backend !== "wasm" && backend !== "native") {
    throw new RangeError(`Cannot load the back end "${backend}": choose auto, wasm or native`);
  }
  if (backend !== "wasm") {
    const found = loadNative();
    if (typeof found !== "string") return found;
    if (backend === "native") {
      throw new RangeError(`Cannot load the native back end: ${found}, or choose wasm`);
    }
  }
  return wasm ??= createKernels(wasmBackend(EMBEDDED));
}

/** Whether `loadKernels("native")` would succeed. */
export function hasNativeKernels(): boolean {
  return typeof loadNative() !== "string";
}

function loadNative(): Kernels | string {
  if (native === undefined) {
    const found = findNativeBackend();
    native = typeof found === "string" ? found : createKernels(found);
  }
  return native;
}
