import { addCsr, type DistributedCsr, toComplexCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { fillPattern, identityLike, patternOf, rowsOf } from "./matrices/_rows.ts";
import { isSymmetric } from "./matrices/_symmetry.ts";
import { checkShift } from "./pencil/_problem.ts";
import { Pencil } from "./pencil/pencil.ts";
import type { Shift, ShiftedMatrixOptions, SparseMatrix } from "./types.ts";

/** The one-call functions accept less growth than a pencil does, for the sake of accuracy. */
export const CAREFUL_GROWTH_LIMIT = 1e3;
/** A result with a larger relative error is refused. */
export const WORST_ERROR = 1e-6;

/** A pencil of the right symmetry for A − zS, and that matrix itself for checking results. */
export interface ShiftedMatrix {
  readonly pencil: Pencil;
  readonly shift: Shift;
  /** This rank's rows of A − zS, on the pencil's pattern. */
  readonly shifted: DistributedCsr;
}

/** Checks the input of a one-call function and analyzes it. Collective. */
export function prepareShifted(matrix: SparseMatrix, options: ShiftedMatrixOptions): ShiftedMatrix {
  const { shift = 0 } = options, { re, im } = checkShift(shift);
  const given = rowsOf({ hamiltonian: matrix, overlap: options.overlap }),
    pattern = patternOf(given);
  const rows = fillPattern(given, pattern),
    A = rows.hamiltonian,
    S = rows.overlap ?? identityLike(A);
  const symmetric = () => isSymmetric(A, pattern) && (!rows.overlap || isSymmetric(S, pattern));
  const symmetry = options.symmetry ?? (symmetric() ? "symmetric" : "general");
  const sum = addCsr(A.local, S.local, { beta: { re: -re, im: -im } });
  return {
    pencil: new Pencil(rows, { ...options, symmetry }),
    shift,
    shifted: { ...A, local: typeof shift === "number" ? sum : toComplexCsr(sum) },
  };
}
