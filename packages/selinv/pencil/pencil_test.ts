import { serialCommunicator } from "@fermikit/blacs-grid";
import { hasNativeKernels } from "@fermikit/kernels";
import * as checks from "../testing/checks.ts";

for (const backend of ["wasm", "native"] as const) {
  const ignore = backend === "native" && !hasNativeKernels();
  for (const name of ["pencils", "counts", "zeroDiagonals", "tinyProblems"] as const) {
    Deno.test(`${name} match dense algebra on ${backend}`, { ignore }, () => {
      for (const blockSize of [1, 5, 64]) {
        checks[name](serialCommunicator(), { backend, blockSize });
      }
    });
  }
}
