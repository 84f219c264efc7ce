import { columnsOf, endRow, firstRow, type Part } from "../_backend.ts";
import type { Operation } from "../kernels.ts";
import { type Coefficient, imaginaryPart, realPart, scalarWidth } from "../scalar.ts";
import type { View } from "../view.ts";
import { scale } from "./entrywise.ts";

/** That part of C = α op(A) op(B) + β C by the definition, for blocks too small to repay a copy. */
export function smallProduct(
  part: Part,
  opA: Operation,
  opB: Operation,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  scale(part, beta, C);
  const width = scalarWidth(C.scalar),
    depth = columnsOf(opA, A),
    a = A.data,
    b = B.data,
    c = C.data;
  const aDown = (opA === "none" ? 1 : A.stride) * width;
  const aAcross = (opA === "none" ? A.stride : 1) * width;
  const bDown = (opB === "none" ? 1 : B.stride) * width;
  const bAcross = (opB === "none" ? B.stride : 1) * width;
  const aSign = opA === "adjoint" ? -1 : 1, bSign = opB === "adjoint" ? -1 : 1;
  const re = realPart(alpha), im = imaginaryPart(alpha);
  for (let j = 0; j < C.columns; j++) {
    for (let i = firstRow(part, j), end = endRow(part, j, C.rows); i < end; i++) {
      let p = A.offset * width + i * aDown, q = B.offset * width + j * bAcross;
      let rr = 0, ii = 0, ri = 0, ir = 0;
      const r = (C.offset + i + j * C.stride) * width;
      if (width === 1) {
        for (let k = 0; k < depth; k++, p += aAcross, q += bDown) rr += a[p] * b[q];
        c[r] += re * rr;
        continue;
      }
      for (let k = 0; k < depth; k++, p += aAcross, q += bDown) {
        const ar = a[p], ai = a[p + 1], br = b[q], bi = b[q + 1];
        rr += ar * br;
        ii += ai * bi;
        ri += ar * bi;
        ir += ai * br;
      }
      const x = rr - aSign * bSign * ii, y = bSign * ri + aSign * ir;
      c[r] += re * x - im * y;
      c[r + 1] += re * y + im * x;
    }
  }
}
