import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { add, adjoint, DenseMatrix, multiply, norm, transpose } from "@fermikit/dense-fm";
import { assertEquals, assertLess } from "@std/assert";
import {
  ComplexMatrix,
  conjugate,
  fromParts,
  imaginaryPart,
  multiplyParts,
  realPart,
} from "../mod.ts";

const OPERATIONS = ["none", "transpose", "adjoint"] as const;

/** Runs on every rank of a grid with this many rows. */
export function checkParts(communicator: Communicator, rows: number): boolean {
  const grid = new ProcessGrid(communicator, { rows });
  const table = (blockSize: number, sign: number) =>
    new DenseMatrix(7, 5, { grid, blockSize }).fillWith((i, j) => sign * (i + 10 * j));
  const Z = fromParts({ real: table(2, 1), imaginary: table(8, -2) });
  assertEquals(Z.get(6, 3), { re: 36, im: -72 });
  add(Z, table(3, 1), { beta: { re: 2, im: 1 } });
  const corner = { row: 1, column: 2 };
  assertEquals(realPart(Z.view(corner)).toColumnMajor(), table(4, 3).view(corner).toColumnMajor());
  assertEquals(imaginaryPart(Z).toColumnMajor(), table(4, -1).toColumnMajor());
  const flipped = transpose(Z);
  conjugate(flipped);
  assertEquals(flipped.get(3, 6), { re: 108, im: 36 });
  assertEquals(flipped.toColumnMajor(), adjoint(Z).toColumnMajor());

  const split = (Z: DenseMatrix) => ({ real: realPart(Z), imaginary: imaginaryPart(Z) });
  for (const left of OPERATIONS) {
    for (const right of OPERATIONS) {
      const [A, B, C] = [2, 3, 16].map((blockSize) => {
        return new ComplexMatrix(11, 11, { grid, blockSize }).fillRandom(blockSize);
      });
      const options = { left, right, alpha: 0.5, beta: -2 };
      const product = fromParts(multiplyParts(split(A), split(B), { ...options, into: split(C) }));
      add(product, multiply(A, B, { ...options, into: C }), { beta: -1 });
      assertLess(norm(product), 1e-14 * norm(C), `${left} ${right}`);
    }
  }
  return true;
}
