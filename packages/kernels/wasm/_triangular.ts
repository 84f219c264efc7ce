import type { TriangularTask } from "../_backend.ts";
import { merge } from "../loops/entrywise.ts";
import { type Coefficient, imaginaryPart, realPart, scalarWidth } from "../scalar.ts";
import { subview, type View } from "../view.ts";
import { BLOCK_LINES, LEFT, type Machine, RIGHT, STAGE, stage } from "./_machine.ts";

/** Lines of B per pass. */
const PASS = BLOCK_LINES / 2;

/**
 * A triangular solve or product with an A that fits one block. The module knows only X U⁻¹ and
 * X U: the left side is the right side transposed, and a lower triangle is an upper one read
 * backward.
 */
export function packedTriangular(
  machine: Machine,
  task: TriangularTask,
  alpha: Coefficient,
  A: View,
  B: View,
): void {
  const size = A.rows, complex = scalarWidth(A.scalar) - 1, entry = 8 << complex;
  const right = task.side === "right", transposed = right !== (task.op === "none");
  const direction = (task.triangle === "upper") !== transposed ? 1 : -1;
  const first = direction > 0 ? 0 : size - 1, solve = +task.solve;

  const aStride = stage(machine.heap, A, 0, 0, size, size);
  const across = direction * (transposed ? entry : aStride);
  const down = direction * (transposed ? aStride : entry);
  const corner = STAGE + first * (aStride + entry), sign = task.op === "adjoint" ? -1 : 1;
  machine.packRight(complex, size, size, corner, across, down, RIGHT, 1, 0, sign);
  machine.prepareDiagonal(complex, size, RIGHT, +(task.diagonal === "unit"), solve);

  const total = right ? B.rows : B.columns, re = realPart(alpha), im = imaginaryPart(alpha);
  for (let line = 0; line < total; line += PASS) {
    const lines = Math.min(PASS, total - line);
    const X = right ? subview(B, line, 0, lines, size) : subview(B, 0, line, size, lines);
    const stride = stage(machine.heap, X, 0, 0, X.rows, X.columns);
    const lineStep = right ? entry : stride, step = right ? stride : entry;
    const start = STAGE + first * step;
    machine.packLeft(complex, lines, size, start, lineStep, direction * step, LEFT, re, im, 1);
    machine.applyTriangle(complex, lines, size, LEFT, RIGHT, solve);
    machine.unpackLeft(complex, lines, size, start, lineStep, direction * step, LEFT);
    merge("all", 0, machine.heap, STAGE / 8, stride / 8, 0, X);
  }
}
