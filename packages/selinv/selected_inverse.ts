import type { Complex } from "@fermikit/kernels";
import { type CsrMatrix, type DistributedCsr, gatherCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { type Input, prepareShifted, STRICT_GROWTH_LIMIT, WORST_ERROR } from "./_prepare.ts";
import { SingularMatrixError } from "./errors.ts";
import { mirrorImages } from "./matrices/_routing.ts";
import { isDistributed } from "./matrices/_rows.ts";
import { checkShift } from "./pencil/_problem.ts";
import type { ShiftedMatrixOptions, SparseMatrix } from "./types.ts";

/** The result of {@linkcode selectedInverse}. */
export interface SelectedInverse<M extends SparseMatrix = CsrMatrix> {
  /** (A − zS)⁻¹ on the patterns of A and S, their transposes and the diagonal. */
  readonly inverse: M;
  /** The entries of one triangle of the factor, with its diagonal and padding. */
  readonly factorNonzeros: number;
  /** The kernels used. */
  readonly backend: "wasm" | "native";
  /** The wall time of each stage. */
  readonly seconds: { readonly analyze: number; readonly factor: number; readonly invert: number };
}

/**
 * The entries of (A − zS)⁻¹ where A or S has entries, for any nonsingular matrix, real or complex.
 * The result is distributed if A is, and is checked against the diagonal of A A⁻¹ = I.
 *
 * @throws {SingularMatrixError} If fewer than six digits would be right.
 *
 * @example A zero diagonal is no obstacle
 * ```ts
 * import { selectedInverse } from "@fermikit/selinv";
 * import { csrEntry, csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { inverse } = selectedInverse(csrFromDense([[0, 4], [4, 0]]));
 * assertAlmostEquals(csrEntry(inverse, 0, 1).re, 0.25, 1e-15);
 * ```
 */
export function selectedInverse<M extends SparseMatrix>(
  matrix: M,
  options: ShiftedMatrixOptions = {},
): SelectedInverse<M extends DistributedCsr ? DistributedCsr : CsrMatrix> {
  const started = performance.now();
  const { input, analysis, problem: { plan, entries }, factor } = prepareShifted(matrix, options);
  const seconds = { analyze: (performance.now() - started) / 1000, factor: 0, invert: 0 };
  const attempt = (growthLimit?: number) => {
    const begun = performance.now();
    const factorization = factor(growthLimit);
    const factored = performance.now();
    const packed = factorization.selectedInverse({
      onProgress: options.onProgress,
      signal: options.signal,
    });
    seconds.factor += (factored - begun) / 1000;
    seconds.invert += (performance.now() - factored) / 1000;
    plan.setting.storage.release();
    const rows = plan.unpack(packed, entries, input.hamiltonian.rowOffsets);
    return { rows, ...worstRow(input, checkShift(options.shift ?? 0), rows) };
  };

  const first = attempt();
  const { rows, error, row } = first.error <= WORST_ERROR ? first : attempt(STRICT_GROWTH_LIMIT);
  if (error > WORST_ERROR) {
    throw new SingularMatrixError(`a relative error of ${error.toExponential(0)}`, row);
  }
  const inverse = isDistributed(matrix) ? rows : gatherCsr(rows);
  return {
    inverse: inverse as M extends DistributedCsr ? DistributedCsr : CsrMatrix,
    factorNonzeros: analysis.factorNonzeros,
    backend: plan.setting.kernels.name,
    seconds,
  };
}

/** Σⱼ A(i,j) Z(j,i) = 1 needs only selected entries. The size of its terms shows the conditioning. */
function worstRow(
  { hamiltonian, overlap, pattern }: Input,
  z: Complex,
  inverse: DistributedCsr,
): { error: number; row: number } {
  const { communicator, rowOffsets, local } = inverse, { rowStarts, columnIndices } = local;
  const { values: Z, at } = mirrorImages(inverse, pattern), complex = local.scalar === "complex";
  const H = hamiltonian.local, S = overlap?.local;
  const complexH = H.scalar === "complex", complexS = S?.scalar === "complex";
  let worst = { error: 0, row: 0 };
  for (let i = 0, row = rowOffsets[communicator.rank]; i < local.rows; i++, row++) {
    let re = 0, im = 0, size = 0;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const sRe = S ? S.values[complexS ? 2 * k : k] : columnIndices[k] === row ? 1 : 0;
      const sIm = complexS ? S.values[2 * k + 1] : 0;
      const aRe = H.values[complexH ? 2 * k : k] - z.re * sRe + z.im * sIm;
      const aIm = (complexH ? H.values[2 * k + 1] : 0) - z.re * sIm - z.im * sRe;
      const zRe = Z[complex ? 2 * at[k] : at[k]], zIm = complex ? Z[2 * at[k] + 1] : 0;
      re += aRe * zRe - aIm * zIm;
      im += aRe * zIm + aIm * zRe;
      size += (Math.abs(aRe) + Math.abs(aIm)) * (Math.abs(zRe) + Math.abs(zIm));
    }
    const sum = Math.abs(re - 1) + Math.abs(im) + Number.EPSILON * size, error = sum < 1 ? sum : 1;
    if (error > worst.error) worst = { error, row };
  }
  return communicator.allGatherValue(worst).reduce((a, b) => b.error > a.error ? b : a);
}
