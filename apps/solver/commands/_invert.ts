import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BackendChoice, Complex } from "@fermikit/kernels";
import { type AnalyzeOptions, selectedInverse } from "@fermikit/selinv";
import {
  type CsrMatrix,
  distributeCsr,
  type DistributedCsr,
  gatherCsr,
} from "@fermikit/sparse-dbcsr-csr/csr";

export interface InversionRequest {
  readonly matrix: CsrMatrix | DistributedCsr;
  readonly overlap?: CsrMatrix | DistributedCsr;
  readonly shift: number | Complex;
  readonly backend?: BackendChoice;
  readonly ordering?: AnalyzeOptions["ordering"];
  /** Whether rank 0 needs the entries, to write them. */
  readonly keep: boolean;
}

export interface Inversion {
  readonly size: number;
  readonly factorNonzeros: number;
  readonly backend: string;
  readonly seconds: Readonly<Record<string, number>>;
  readonly inverse?: CsrMatrix;
}

/** One rank's part of the `selinv` command. */
export function invert(
  request: InversionRequest,
  { communicator, onProgress }: { communicator?: Communicator } & RunControls,
): Inversion {
  const byRows = (matrix: CsrMatrix | DistributedCsr): CsrMatrix | DistributedCsr =>
    communicator && !("local" in matrix) ? distributeCsr(matrix, communicator) : matrix;
  const overlap = request.overlap && byRows(request.overlap);
  const { inverse, factorNonzeros, backend, seconds } = selectedInverse(byRows(request.matrix), {
    ...request,
    overlap,
    communicator,
    onProgress,
  });
  const size = ("local" in inverse ? inverse.local : inverse).columns,
    facts = { size, factorNonzeros, backend, seconds };
  if (!request.keep) return facts;
  return { ...facts, inverse: "local" in inverse ? gatherCsr(inverse, { root: 0 }) : inverse };
}
