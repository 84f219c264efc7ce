// One triangle of a block-cyclic matrix, as pieces that the kernels can take.

import type { Triangle } from "@fermikit/kernels";
import { position } from "./_entries.ts";
import type { DenseMatrix } from "./dense_matrix.ts";
import { runEnd } from "./_windows.ts";

/** A rectangle of local storage: inside the triangle, or a square on the matrix's diagonal. */
export interface Piece {
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
  readonly onDiagonal: boolean;
}

export function otherTriangle(triangle: Triangle): Triangle {
  return triangle === "lower" ? "upper" : "lower";
}

/** Covers this rank's share of a square matrix's triangle by halving, for few and large pieces. */
export function trianglePieces({ rowMap, columnMap }: DenseMatrix, triangle: Triangle): Piece[] {
  const pieces: Piece[] = [];
  const piece = (top: number, bottom: number, left: number, right: number): Piece => {
    const row = rowMap.countBefore(top), column = columnMap.countBefore(left);
    const rows = rowMap.countBefore(bottom) - row, columns = columnMap.countBefore(right) - column;
    return { row, column, rows, columns, onDiagonal: top === left };
  };
  const boundaryAfter = (index: number) =>
    Math.min(runEnd(rowMap, index), runEnd(columnMap, index));
  const cover = (start: number, end: number): void => {
    const square = piece(start, end, start, end);
    if (square.rows === 0 || square.columns === 0) return;
    if (Math.min(square.rows, square.columns) === end - start) return void pieces.push(square);
    const nearMiddle = boundaryAfter(((start + end) >> 1) - 1);
    const cut = nearMiddle < end ? nearMiddle : boundaryAfter(start);
    cover(start, cut);
    const off = triangle === "lower" ? piece(cut, end, start, cut) : piece(start, cut, cut, end);
    if (off.rows > 0 && off.columns > 0) pieces.push(off);
    cover(cut, end);
  };
  cover(0, rowMap.size);
  return pieces;
}

/** Visits each local column's rows in a triangle, as the local column and a range of local rows. */
export function forTriangleColumns(
  { rowMap, columnMap }: DenseMatrix,
  triangle: Triangle,
  diagonal: boolean,
  visit: (j: number, first: number, last: number) => void,
): void {
  const lower = triangle === "lower";
  columnMap.indices.forEach((column, j) => {
    const edge = rowMap.countBefore(Math.min(rowMap.size, column + (lower === diagonal ? 0 : 1)));
    visit(j, lower ? edge : 0, lower ? rowMap.localSize : edge);
  });
}

/** Zeroes what lies outside a triangle and the diagonal. */
export function keepTriangle(A: DenseMatrix, triangle: Triangle): void {
  forTriangleColumns(A, otherTriangle(triangle), false, (j, first, last) => {
    A.data.fill(0, position(A, first, j), position(A, last, j));
  });
}

/** Copies a triangle between aligned matrices of one scalar. */
export function copyLocalTriangle(
  source: DenseMatrix,
  target: DenseMatrix,
  triangle: Triangle,
  diagonal: boolean,
): void {
  forTriangleColumns(source, triangle, diagonal, (j, first, last) => {
    if (first === last) return;
    const part = source.data.subarray(position(source, first, j), position(source, last, j));
    target.data.set(part, position(target, first, j));
  });
}
