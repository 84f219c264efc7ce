// GEMM on both back ends beside ml-matrix: squares, and the shapes of a sparse factorization.

import { loadKernels, zeros } from "@fermikit/kernels";
import { BACKENDS, peerProduct, randomView } from "./_operands.ts";

const SHAPES = [[16, 16, 16], [96, 96, 96], [480, 480, 480], [480, 480, 16], [480, 16, 480]];

for (const scalar of ["real", "complex"] as const) {
  for (const [m, n, k] of SHAPES) {
    const group = `${scalar} ${m}×${k} times ${k}×${n}`;
    const A = randomView(m, k, scalar), B = randomView(k, n, scalar), C = zeros(m, n, scalar);
    const peer = peerProduct(m, n, k, scalar);
    Deno.bench("ml-matrix", { group, baseline: true }, () => void peer());
    for (const kernels of BACKENDS.map((backend) => loadKernels(backend))) {
      Deno.bench(kernels.name, { group }, () => kernels.gemm("none", "none", 1, A, B, 0, C));
    }
  }
}
