// The cache-blocked product: Goto's loops around packed operands.

import { columnsOf, type Part } from "../_backend.ts";
import type { Operation } from "../kernels.ts";
import { merge } from "../loops/entrywise.ts";
import { type Coefficient, imaginaryPart, realPart, scalarWidth } from "../scalar.ts";
import { subview, type View } from "../view.ts";
import {
  BLOCK_COLUMNS,
  BLOCK_DEPTH,
  BLOCK_LINES,
  LEFT,
  type Machine,
  RIGHT,
  STAGE,
  stage,
  TILE_COLUMNS,
  TILE_ROWS,
} from "./_machine.ts";

/** Columns of the result per call, few enough to be still in the cache when they are merged. */
const STRIP = 8 * TILE_COLUMNS;

/** A bound on row − column that every entry of a block keeps. */
const UNBOUNDED = 1 << 29;

/** That part of C = α op(A) op(B) + β C. */
export function blockedProduct(
  machine: Machine,
  part: Part,
  opA: Operation,
  opB: Operation,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  const depth = columnsOf(opA, A), complex = scalarWidth(C.scalar) - 1;
  const depthStep = Math.ceil(depth / Math.ceil(depth / BLOCK_DEPTH));
  const rowStep = complex && depthStep > BLOCK_DEPTH / 2 ? BLOCK_LINES / 2 : BLOCK_LINES;
  for (let left = 0; left < C.columns; left += BLOCK_COLUMNS) {
    const right = Math.min(left + BLOCK_COLUMNS, C.columns);
    const top = part === "lower" ? left : 0;
    const bottom = part === "upper" ? Math.min(right, C.rows) : C.rows;
    for (let p = 0; p < depth; p += depthStep) {
      const k = Math.min(depthStep, depth - p), lineBytes = (complex ? 24 : 8) * k;
      for (let j = left; j < right; j += BLOCK_LINES) {
        const lines = Math.min(BLOCK_LINES, right - j);
        pack(machine, false, opB, alpha, B, j, lines, p, k, RIGHT + (j - left) * lineBytes);
      }
      for (let i = top; i < bottom; i += rowStep) {
        const rows = Math.min(rowStep, bottom - i);
        const stride = ((rows + TILE_ROWS - 1) & -TILE_ROWS) << complex;
        pack(machine, true, opA, 1, A, i, rows, p, k, LEFT);
        for (let j = left; j < right; j += STRIP) {
          const columns = Math.min(STRIP, right - j), diagonal = j - i;
          if (part === "lower" ? diagonal >= rows : part === "upper" && diagonal <= -columns) {
            continue;
          }
          const lowest = part === "lower" ? diagonal : -UNBOUNDED;
          const highest = part === "upper" ? diagonal : UNBOUNDED;
          const b = RIGHT + (j - left) * lineBytes;
          machine.multiply(complex, rows, columns, k, LEFT, b, STAGE, 8 * stride, lowest, highest);
          const block = subview(C, i, j, rows, columns);
          merge(part, diagonal, machine.heap, STAGE / 8, stride, p === 0 ? beta : 1, block);
        }
      }
    }
  }
}

/** Packs rows (`left`) or columns of α op(A), from `line` on and from depth `p` on. */
function pack(
  machine: Machine,
  left: boolean,
  op: Operation,
  alpha: Coefficient,
  A: View,
  line: number,
  lines: number,
  p: number,
  depth: number,
  to: number,
): void {
  const width = scalarWidth(A.scalar), linesAreRows = left === (op === "none");
  const stride = linesAreRows
    ? stage(machine.heap, A, line, p, lines, depth)
    : stage(machine.heap, A, p, line, depth, lines);
  const lineStep = linesAreRows ? 8 * width : stride, depthStep = linesAreRows ? stride : 8 * width;
  const re = realPart(alpha), im = imaginaryPart(alpha), sign = op === "adjoint" ? -1 : 1;
  if (left) machine.packLeft(width - 1, lines, depth, STAGE, lineStep, depthStep, to, re, im, sign);
  else machine.packRight(width - 1, lines, depth, STAGE, lineStep, depthStep, to, re, im, sign);
}
