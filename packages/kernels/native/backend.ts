import type { Backend } from "../_backend.ts";
import { bindBlas } from "./_blas.ts";
import { openFortran } from "./_fortran.ts";
import { bindFactorizations, bindLapack } from "./_lapack.ts";
import { candidateLibraries, mayCallNative, openBlas } from "./_library.ts";
import { partialProduct } from "./_product.ts";
import { passesSelfTest } from "./_verify.ts";

const INSTALL = "install OpenBLAS (apt install libopenblas-dev, brew install openblas), " +
  "name a library with CBLAS in FERMIKIT_BLAS";

/** The back end on the first library that works, or else the cause and its remedy. */
export function findNativeBackend(): Backend | string {
  if (!mayCallNative()) return "foreign functions are not allowed, run Deno with --allow-ffi";
  const candidates = candidateLibraries();
  let cause = `found no BLAS under ${candidates.join(", ")}`;
  for (const path of candidates) {
    let backend: Backend;
    try {
      backend = nativeBackend(path);
    } catch {
      continue;
    }
    if (passesSelfTest(backend)) return backend;
    cause = `${path} gives wrong results on this processor`;
  }
  return `${cause}; ${INSTALL}`;
}

function nativeBackend(path: string): Backend {
  const blas = bindBlas(openBlas(path)), fortran = openFortran(path);
  return {
    name: "native",
    lapack: fortran && bindLapack(fortran),
    ...(fortran && bindFactorizations(fortran)),
    gemv: blas.gemv,
    hemv: blas.hemv,
    product(part, opA, opB, alpha, A, B, beta, C): void {
      if (part === "all") blas.gemm(opA, opB, alpha, A, B, beta, C);
      else partialProduct(blas, part, opA, opB, alpha, A, B, beta, C);
    },
    // Past these orders, halving wins: OpenBLAS tunes gemm far better than symm and trsm.
    limits: { symm: 256, trsm: 24, trmm: Infinity },
    symm: blas.symm,
    triangular: blas.triangular,
  };
}
