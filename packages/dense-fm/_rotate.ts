import { type Complex, subview, type View } from "@fermikit/kernels";

/** x ← c x + s y and y ← c y − s̄ x, for two rows or two columns of one local matrix. */
export function rotateVectors(x: View, y: View, c: number, { re, im }: Complex): void {
  const { data } = x, count = x.rows * x.columns, step = x.columns === 1 ? 1 : x.stride;
  if (x.scalar === "real") {
    for (let k = 0, p = x.offset, q = y.offset; k < count; k++, p += step, q += step) {
      const first = data[p], second = data[q];
      data[p] = c * first + re * second;
      data[q] = c * second - re * first;
    }
    return;
  }
  for (
    let k = 0, p = 2 * x.offset, q = 2 * y.offset;
    k < count;
    k++, p += 2 * step, q += 2 * step
  ) {
    const xRe = data[p], xIm = data[p + 1], yRe = data[q], yIm = data[q + 1];
    data[p] = c * xRe + re * yRe - im * yIm;
    data[p + 1] = c * xIm + re * yIm + im * yRe;
    data[q] = c * yRe - re * xRe - im * xIm;
    data[q + 1] = c * yIm - re * xIm + im * xRe;
  }
}

/** The same for columns p and q of a local matrix. */
export function rotateLocalColumns(M: View, p: number, q: number, c: number, s: Complex): void {
  rotateVectors(subview(M, 0, p, M.rows, 1), subview(M, 0, q, M.rows, 1), c, s);
}
