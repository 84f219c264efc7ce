// Square GEMM on one core beside ml-matrix. Arguments are the orders to try.

import { loadKernels, zeros } from "@fermikit/kernels";
import type { Comparison, Topic } from "../_comparison.ts";
import { bestSeconds } from "../_measure.ts";
import { BACKENDS, peerProduct, randomView } from "./_operands.ts";

export const compare: Topic = async function* (args): AsyncIterable<Comparison> {
  for (const n of args.length > 0 ? args.map(Number) : [200, 1000]) {
    const repeats = Math.ceil(2e8 / n ** 3);
    for (const scalar of ["real", "complex"] as const) {
      const A = randomView(n, n, scalar), B = randomView(n, n, scalar), C = zeros(n, n, scalar);
      const peer = bestSeconds(peerProduct(n, n, n, scalar), 1 + repeats);
      for (const kernels of BACKENDS.map((backend) => loadKernels(backend))) {
        const ours = bestSeconds(() => kernels.gemm("none", "none", 1, A, B, 0, C), 4 * repeats);
        const rate = (scalar === "real" ? 2 : 8) * n ** 3 / ours / 1e9;
        yield {
          name: `${scalar} GEMM, n = ${n}, ${kernels.name} (${rate.toFixed(1)} GF/s)`,
          ours: 1000 * ours,
          peer: 1000 * peer,
          peerName: "ml-matrix",
          unit: "ms",
          target: kernels.name === "wasm" ? 1 / 6 : undefined,
        };
      }
    }
  }
};
