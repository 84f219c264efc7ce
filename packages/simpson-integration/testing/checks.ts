import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { DenseMatrix } from "@fermikit/dense-fm";
import type { Complex } from "@fermikit/kernels";
import { circle, integrate, IntegrationError, line } from "../mod.ts";

/** 1 / (z − at). */
export function pole(z: Complex, at: Complex): Complex {
  const re = z.re - at.re, im = z.im - at.im, norm = re * re + im * im;
  return { re: re / norm, im: -im / norm };
}

/** A matrix with a pole in each entry, of which the unit circle encloses the first three rows. */
export function residueMatrix(communicator: Communicator): { error: number; nodes: number } {
  const grid = new ProcessGrid(communicator);
  const whole = new DenseMatrix(6, 3, { scalar: "complex", grid, blockSize: 2 });
  const values = whole.view({ row: 1, columns: 2 });
  const weights = new DenseMatrix(5, 2, { grid, blockSize: 1 }).fillWith((i) => i < 4 ? 1 : 0);
  // The last row's poles all but touch the contour, and its weights say not to care.
  const places = [0, 0.5, 0.9, 1.2, 1 + 1e-12];
  const { value, nodes } = integrate(
    (z) => values.fillWith((i, j) => pole(z, { re: j ? -places[i] : places[i], im: 0 })),
    circle(0, 1),
    { tolerance: 1e-9, weights },
  );
  let error = 0;
  for (let k = 0; k < 8; k++) {
    const { re, im } = value.get(k >> 1, k & 1);
    error = Math.max(error, Math.hypot(re, im - (k < 6 ? 2 * Math.PI : 0)));
  }
  return { error, nodes: nodes.length };
}

/** Where each rank is told that the last rank's part of an array is NaN. */
export function placeOfNan(communicator: Communicator): number | undefined {
  const last = communicator.rank === communicator.size - 1;
  try {
    integrate((z) => Float64Array.of(last && z.re === 0.75 ? NaN : 1, 0), line(0, 1), {
      communicator,
    });
  } catch (error) {
    if (error instanceof IntegrationError) return error.point.re;
  }
}
