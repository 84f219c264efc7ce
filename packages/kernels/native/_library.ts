// Finding and opening the system's BLAS.

/** Libraries with the CBLAS interface and 32-bit integers, fastest first. */
const LIBRARIES: Readonly<Record<string, readonly string[]>> = {
  darwin: [
    "/System/Library/Frameworks/Accelerate.framework/Accelerate",
    "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
    "/usr/local/opt/openblas/lib/libopenblas.dylib",
  ],
  windows: ["libopenblas.dll", "openblas.dll", "mkl_rt.2.dll", "mkl_rt.dll"],
  // Not libblas.so.3: it may be the reference BLAS, which is slower than WebAssembly.
  linux: [
    "libopenblas.so.0",
    "libopenblas.so",
    "libmkl_rt.so.2",
    "libmkl_rt.so",
    "libflexiblas.so.3",
    "libarmpl_lp64.so",
    "libblis.so.4",
  ],
};

const I = "i32", P = "u64", D = "f64";

/** CBLAS takes real factors by value and complex ones by address. */
function signatures<const Factor extends "f64" | "u64">(F: Factor) {
  return {
    gemm: { parameters: [I, I, I, I, I, I, F, P, I, P, I, F, P, I], result: "void" },
    triangular: { parameters: [I, I, I, I, I, I, I, F, P, I, P, I], result: "void" },
    symm: { parameters: [I, I, I, I, I, F, P, I, P, I, F, P, I], result: "void" },
    gemv: { parameters: [I, I, I, I, F, P, I, P, I, F, P, I], result: "void" },
    hemv: { parameters: [I, I, I, F, P, I, P, I, F, P, I], result: "void" },
  } as const;
}

const REAL = /* @__PURE__ */ signatures(D), COMPLEX = /* @__PURE__ */ signatures(P);
const CBLAS = {
  cblas_dgemm: REAL.gemm,
  cblas_zgemm: COMPLEX.gemm,
  cblas_dsymm: REAL.symm,
  cblas_zsymm: COMPLEX.symm,
  cblas_zhemm: COMPLEX.symm,
  cblas_dtrsm: REAL.triangular,
  cblas_ztrsm: COMPLEX.triangular,
  cblas_dtrmm: REAL.triangular,
  cblas_ztrmm: COMPLEX.triangular,
  cblas_dgemv: REAL.gemv,
  cblas_zgemv: COMPLEX.gemv,
  cblas_dsymv: REAL.hemv,
  cblas_zhemv: COMPLEX.hemv,
} as const;

const THREADS = {
  openblas_get_num_threads: { parameters: [], result: I, optional: true },
  openblas_set_num_threads: { parameters: [I], result: "void", optional: true },
  blas_thread_shutdown_: { parameters: [], result: I, optional: true },
  MKL_Set_Num_Threads: { parameters: [I], result: "void", optional: true },
  flexiblas_set_num_threads: { parameters: [I], result: "void", optional: true },
  bli_thread_set_num_threads: { parameters: ["i64"], result: "void", optional: true },
} as const;

/** The CBLAS functions in use. */
export type Cblas = Deno.DynamicLibrary<typeof CBLAS>["symbols"];

/** Whether foreign functions can be called without asking the user. */
export function mayCallNative(): boolean {
  return typeof Deno !== "undefined" && typeof Deno.dlopen === "function" &&
    Deno.permissions.querySync({ name: "ffi" }).state === "granted";
}

/** The library that `FERMIKIT_BLAS` names, or else the usual ones of this system. */
export function candidateLibraries(): readonly string[] {
  const variable = "FERMIKIT_BLAS";
  const readable = Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  const named = readable ? Deno.env.get(variable) : undefined;
  return named ? [named] : LIBRARIES[Deno.build.os] ?? LIBRARIES.linux;
}

/** Opens a library for the rest of this thread's life, and makes it compute on one thread. */
export function openBlas(path: string): Cblas {
  const { symbols } = Deno.dlopen(path, { ...CBLAS, ...THREADS });
  if ((symbols.openblas_get_num_threads?.() ?? 1) !== 1) {
    symbols.openblas_set_num_threads?.(1);
    // OpenBLAS starts its pool on loading, and idle threads spin on the cores of other workers.
    symbols.blas_thread_shutdown_?.();
  }
  symbols.MKL_Set_Num_Threads?.(1);
  symbols.flexiblas_set_num_threads?.(1);
  symbols.bli_thread_set_num_threads?.(1n);
  return symbols;
}
