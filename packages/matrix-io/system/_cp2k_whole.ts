// CP2K's files have no header, so one that was cut between records looks whole by itself.

import { csrEntry, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { FormatError } from "../format_error.ts";
import type { Contents } from "./_contents.ts";

function matrixOf(file?: Contents): CsrMatrix | undefined {
  if (file?.format.startsWith("cp2k") && file.layout.kind === "single") {
    return file.layout.hamiltonians[0];
  }
}

/** Whether the positions of `part` are the first few of `whole`. */
function isPrefix(part: CsrMatrix, whole: CsrMatrix): boolean {
  const count = part.columnIndices.length;
  return count < whole.columnIndices.length &&
    part.columnIndices.every((column, p) => column === whole.columnIndices[p]) &&
    part.rowStarts.every((start, i) => start === Math.min(count, whole.rowStarts[i]));
}

function lastRowIsEmpty(matrix: CsrMatrix): boolean {
  return matrix.rowStarts[matrix.rows - 1] === matrix.rowStarts[matrix.rows];
}

function truncated(file: Contents, sign: string): FormatError {
  return new FormatError(file.name, `the file is truncated, ${sign}`);
}

/** Refuses H or S, as they are stored, if they show that one was cut short. */
export function checkCp2kWhole(hamiltonian: Contents, overlap?: Contents): void {
  const H = matrixOf(hamiltonian), S = matrixOf(overlap);
  if (overlap && S) {
    if (csrEntry(S, S.rows - 1, S.rows - 1).re === 0 || (H && isPrefix(S, H))) {
      throw truncated(overlap, "it ends before the last diagonal entry of the overlap");
    }
    if (H && isPrefix(H, S)) {
      const [own, other] = [H, S].map((matrix) => matrix.columnIndices.length);
      throw truncated(
        hamiltonian,
        `it has only the first ${own} of the ${other} entries of ${overlap.name}`,
      );
    }
    if (H && H.rows !== S.rows) {
      const [short, long] = H.rows < S.rows ? [hamiltonian, overlap] : [overlap, hamiltonian];
      const orders = `order ${Math.min(H.rows, S.rows)} against ${Math.max(H.rows, S.rows)}`;
      throw truncated(short, `or from another run than ${long.name} (${orders})`);
    }
  }
  // A threshold can empty the last row of an upper triangle, but not the row before it too.
  if (H && lastRowIsEmpty(H) && H.rowStarts[Math.max(H.rows - 2, 0)] === H.rowStarts[H.rows]) {
    throw truncated(hamiltonian, `it has ${H.rows} columns but ends before the last rows`);
  }
}
