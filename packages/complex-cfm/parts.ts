import { add, type DenseMatrix } from "@fermikit/dense-fm";

/** A complex matrix as two real ones of one size, on one grid. */
export interface Parts {
  /** Re Z. */
  readonly real: DenseMatrix;
  /** Im Z. */
  readonly imaginary: DenseMatrix;
}

/**
 * The complex matrix with these parts, in the layout of the first. A missing part is zero.
 *
 * @example
 * ```ts
 * import { fromParts } from "@fermikit/complex-cfm";
 * import { DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(fromParts({ imaginary: DenseMatrix.from([[2]]) }).get(0, 0), { re: 0, im: 2 });
 * ```
 */
export function fromParts({ real, imaginary }: Partial<Parts>): DenseMatrix {
  checkParts({ real, imaginary });
  const Z = (real ?? imaginary)?.like({ scalar: "complex" });
  if (!Z) throw new RangeError("Cannot join no parts: give a real or an imaginary one");
  if (real) add(Z, real, { alpha: 0 });
  if (imaginary) add(Z, imaginary, { beta: { re: 0, im: 1 } });
  return Z;
}

/** Re Z, as a new real matrix in the same layout. */
export function realPart(Z: DenseMatrix): DenseMatrix {
  return Z.scalar === "real" ? Z.clone() : part(Z, 0);
}

/** Im Z, as a new real matrix in the same layout. */
export function imaginaryPart(Z: DenseMatrix): DenseMatrix {
  return Z.scalar === "real" ? Z.like() : part(Z, 1);
}

/** Replaces each entry by its complex conjugate. */
export function conjugate(Z: DenseMatrix): void {
  if (Z.scalar === "complex") forLocalEntries(Z, (at) => Z.data[at + 1] = -Z.data[at + 1]);
}

/** Refuses parts that are complex or differ in size. */
export function checkParts({ real, imaginary }: Partial<Parts>): void {
  const given = [real, imaginary].filter((part) => part !== undefined), [first] = given;
  const fits = ({ scalar, rows, columns }: DenseMatrix) =>
    scalar === "real" && rows === first.rows && columns === first.columns;
  if (given.every(fits)) return;
  throw new RangeError(
    `Cannot use a ${given.join(" and a ")} as parts: give real ones of one size`,
  );
}

function part(Z: DenseMatrix, which: 0 | 1): DenseMatrix {
  const result = Z.like({ scalar: "real" });
  let next = 0;
  forLocalEntries(Z, (at) => result.data[next++] = Z.data[at + which]);
  return result;
}

/** Visits where each local entry starts in `Z.data`, column after column. */
function forLocalEntries(Z: DenseMatrix, visit: (at: number) => void): void {
  for (let j = 0; j < Z.columnMap.localSize; j++) {
    for (let i = 0; i < Z.rowMap.localSize; i++) visit(2 * (Z.offset + i + j * Z.stride));
  }
}
