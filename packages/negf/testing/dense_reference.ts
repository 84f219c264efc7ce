// The same quantities by full inverses in ml-matrix, with a + ib stored as [[a, −b], [b, a]].

import { csrEntry, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { inverse, Matrix } from "ml-matrix";
import type { Device } from "../mod.ts";

function realForm(A: CsrMatrix): Matrix {
  return new Matrix(
    Array.from({ length: 2 * A.rows }, (_, i) =>
      Array.from({ length: 2 * A.rows }, (_, j) => {
        const { re, im } = csrEntry(A, i >> 1, j >> 1);
        return i % 2 === j % 2 ? re : i % 2 ? im : -im;
      })),
  );
}

function timesI(A: Matrix): Matrix {
  return Matrix.eye(A.rows / 2).kroneckerProduct(new Matrix([[0, -1], [1, 0]])).mmul(A);
}

/** T at E + iη, with the self-energies from adding one layer at a time. */
export function denseTransmission(device: Device, energy: number, broadening: number): number {
  const S = realForm(device.overlap), n = S.rows, m = 2 * device.layerSize;
  const A = S.clone().mul(energy).add(timesI(S).mul(broadening)).sub(realForm(device.hamiltonian));
  const block = (M: Matrix, i: number, j: number) => M.subMatrix(i, i + m - 1, j, j + m - 1);
  const [left, right] = [[0, m], [n - m, n - 2 * m]].map(([outer, inner]) => {
    const layer = block(A, outer, outer),
      out = block(A, inner, outer),
      back = block(A, outer, inner);
    let sigma = Matrix.zeros(m, m);
    for (let step = 0, change = 1; change > 1e-14 && step < 1e4; step++) {
      const next = out.mmul(inverse(Matrix.sub(layer, sigma))).mmul(back);
      change = Matrix.sub(next, sigma).norm("frobenius");
      sigma = next;
    }
    A.setSubMatrix(layer.sub(sigma), outer, outer);
    return timesI(Matrix.sub(sigma, sigma.transpose()));
  });
  const G = block(inverse(A), n - m, 0);
  return right.mmul(G).mmul(left).mmul(G.transpose()).trace() / 2;
}
