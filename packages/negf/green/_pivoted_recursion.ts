// The plain recursion divides by the device cut off after each block. Near a level of such a piece,
// like the edge state of graphene, it loses digits although G itself is smooth. This one costs three
// times as much, but pivots between blocks and so is stable at all energies.
//
// Eliminating all unknowns before block i leaves one block of equations P xᵢ + Q xᵢ₊₁ = R. Those
// from the left and from the right together determine each pair of neighboring blocks.

import { subview, type View } from "@fermikit/kernels";
import { TransportError } from "../transport_error.ts";
import type { Algebra } from "./_algebra.ts";
import type { BlockRow } from "./_block_row.ts";

/** A block tridiagonal matrix of at least two blocks. */
export interface Tridiagonal {
  readonly count: number;
  readonly rowAt: (block: number) => BlockRow;
}

type Equations = readonly [P: View, Q: View, R: View];

/** The three middle block diagonals of the inverse. */
export function pivotedBlockRows(algebra: Algebra, matrix: Tridiagonal): BlockRow[] {
  const rows: BlockRow[] = [];
  let lower: View | undefined;
  for (const [first, second] of solvePairs(algebra, matrix, [])) {
    const a = first.rows, b = second.rows;
    const part = (X: View, column: number, columns: number): View =>
      algebra.scaled(1, subview(X, 0, column, X.rows, columns));
    rows.push([lower ?? part(first, 0, 0), part(first, 0, a), part(first, a, b)]);
    lower = part(second, 0, a);
    if (rows.length === matrix.count - 1) {
      rows.push([lower, part(second, a, b), part(second, 0, 0)]);
    }
  }
  return rows;
}

/** The solution, block by block, for right-hand sides that lie in the first and the last block. */
export function pivotedSolve(algebra: Algebra, matrix: Tridiagonal, ends: readonly View[]): View[] {
  const blocks: View[] = [];
  for (const pair of solvePairs(algebra, matrix, ends)) blocks.splice(-1, 1, ...pair);
  return blocks;
}

/** Without `ends`, each pair is solved for its own columns of the identity. */
function* solvePairs(
  algebra: Algebra,
  { count, rowAt }: Tridiagonal,
  ends: readonly View[],
): Generator<[View, View]> {
  const mirroredRowAt = (block: number): BlockRow => {
    const [lower, diagonal, upper] = rowAt(count - 1 - block);
    return [upper, diagonal, lower];
  };
  const fromRight = [...sweep(algebra, { count, rowAt: mirroredRowAt }, ends[1])];
  for (const [P, Q, R] of sweep(algebra, { count, rowAt }, ends[0])) {
    const [rightP, rightQ, rightR] = fromRight.pop()!, a = P.rows, b = rightP.rows;
    const column = ends.length > 0 ? 0 : a;
    const A = assemble(algebra, a + b, a + b, [[P, 0, 0], [Q, 0, a], [rightQ, a, 0], [
      rightP,
      a,
      a,
    ]]);
    const B = assemble(algebra, a + b, column + rightR.columns, [[R, 0, 0], [rightR, a, column]]);
    const X = algebra.solver(A)(B);
    yield [subview(X, 0, 0, a, X.columns), subview(X, a, 0, b, X.columns)];
  }
}

/** The equations for each block but the last. Without a source, R stands for the block's own rows. */
function* sweep(
  algebra: Algebra,
  { count, rowAt }: Tridiagonal,
  source?: View,
): Generator<Equations> {
  const { kernels } = algebra;
  let [, P, Q] = rowAt(0), R = source ?? algebra.identity(P.rows);
  yield [P, Q, R];
  for (let block = 1; block < count - 1; block++) {
    const [lower, diagonal, upper] = rowAt(block), a = P.rows, b = diagonal.rows, c = upper.columns;
    const r = source?.columns ?? b, pivots = new Int32Array(a);
    const panel = assemble(algebra, a + b, a, [[P, 0, 0], [lower, a, 0]]);
    const rest = assemble(algebra, a + b, b + c + r, [
      [Q, 0, 0],
      [diagonal, a, 0],
      [upper, a, b],
      source ? [R, 0, b + c] : [algebra.identity(b), a, b + c],
    ]);
    if (kernels.getrf(panel, pivots) >= 0) {
      throw new TransportError(algebra.energy, "it is singular");
    }
    const top = subview(rest, 0, 0, a, rest.columns), bottom = subview(rest, a, 0, b, rest.columns);
    kernels.laswp(rest, pivots);
    kernels.trsm("left", "lower", "none", "unit", 1, subview(panel, 0, 0, a, a), top);
    const left = algebra.plusProduct(bottom, subview(panel, a, 0, b, a), top, -1);
    [P, Q, R] = [
      subview(left, 0, 0, b, b),
      subview(left, 0, b, b, c),
      subview(left, 0, b + c, b, r),
    ];
    yield [P, Q, R];
  }
}

function assemble(
  algebra: Algebra,
  rows: number,
  columns: number,
  parts: readonly (readonly [part: View, row: number, column: number])[],
): View {
  const whole = algebra.zeros(rows, columns);
  for (const [part, row, column] of parts) {
    algebra.kernels.copy("none", part, subview(whole, row, column, part.rows, part.columns));
  }
  return whole;
}
