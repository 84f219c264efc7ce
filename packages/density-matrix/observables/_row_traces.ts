import { scalarWidth } from "@fermikit/kernels";
import {
  checkCsr,
  csrIdentity,
  type CsrMatrix,
  onPattern,
  unionPattern,
} from "@fermikit/sparse-dbcsr-csr/csr";
import type { ChannelSolution } from "../solution.ts";

/**
 * Re (A M)ᵢᵢ for each row i, with M one of a channel's matrices and A the identity by default.
 * M is known on its pattern alone, so A must lie within it.
 */
export function rowTraces(
  channel: ChannelSolution,
  name: "density" | "energyDensity",
  given?: CsrMatrix,
): Float64Array {
  const M = channel[name];
  if (!M) {
    throw new RangeError(`Cannot go on without the matrix "${name}": ask for it when solving`);
  }
  const A = given ?? csrIdentity(M.rows);
  checkCsr(A);
  if (unionPattern([M, A]).columnIndices.length > M.columnIndices.length) {
    throw new RangeError(
      "Cannot use a matrix with entries outside the pattern of H and S: " +
        "store explicit zeros there in H and solve again",
    );
  }
  const { values: m } = onPattern(M, A), { values: a, rowStarts } = A;
  const [mWidth, aWidth] = [scalarWidth(M.scalar), scalarWidth(A.scalar)];
  return new Float64Array(M.rows).map((_, i) => {
    let sum = 0;
    // M is Hermitian, so Mⱼᵢ = conj Mᵢⱼ.
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      sum += a[aWidth * k] * m[mWidth * k];
      if (aWidth + mWidth === 4) sum += a[2 * k + 1] * m[2 * k + 1];
    }
    return sum;
  });
}
