import { checkCsr, type CsrMatrix, hermitianDefect } from "@fermikit/sparse-dbcsr-csr/csr";

/** Refuses all but a finite real matrix of this shape. */
export function checkRealMatrix(
  A: CsrMatrix,
  name: string,
  [rows, columns]: readonly number[],
): void {
  checkCsr(A, name);
  if (A.scalar !== "real" || A.rows !== rows || A.columns !== columns) {
    throw new RangeError(
      `Cannot use ${name}: it is ${A.scalar} and ${A.rows}×${A.columns}, give a real ${rows}×${columns} matrix`,
    );
  }
}

/** Refuses all but a finite real symmetric matrix of this order. */
export function checkSymmetricMatrix(A: CsrMatrix, name: string, size: number): void {
  checkRealMatrix(A, name, [size, size]);
  const { defect, row, column, largest } = hermitianDefect(A);
  if (defect > 1e-6 * largest) {
    throw new RangeError(
      `Cannot use ${name}: entries (${row}, ${column}) and (${column}, ${row}) differ by ${defect}, give both triangles of a symmetric matrix`,
    );
  }
}

/** Refuses all but one or two density matrices of this order. */
export function checkDensities(densities: readonly CsrMatrix[], size: number): void {
  if (densities.length !== 1 && densities.length !== 2) {
    throw new RangeError(
      `Cannot use ${densities.length} density matrices: give the total density, or one for each spin`,
    );
  }
  for (const P of densities) checkSymmetricMatrix(P, "the density", size);
}
