// The one loop where the time goes: a 4×6 tile of a real product, held in twelve registers.
// Deno checks the bounds of every load, so loads are few: a pair of b is used as it is and then
// swapped, where a broadcast of each would take two. Unrolling makes V8 spill registers.

import { multiplyAdd } from "../../../../scripts/wasm/simd";

export const TILE_ROWS = 4;
export const TILE_COLUMNS = 6;

/** Bytes per step of depth in a packed panel of the left and of the right operand. */
export const LEFT_STEP = 8 * TILE_ROWS;
export const RIGHT_STEP = 8 * TILE_COLUMNS;

/** Room for three tiles, one after the other, at the start of memory. */
export const TILES: usize = 64;
export const TILE_BYTES = LEFT_STEP * TILE_COLUMNS;

/** Stores the product of two packed panels at `c`, with `stride` bytes between its columns. */
export function tileProduct(depth: i32, a: usize, b: usize, c: usize, stride: i32): void {
  const zero = f64x2.splat(0);
  let c00 = zero, c01 = zero, c02 = zero, c03 = zero, c04 = zero, c05 = zero;
  let c10 = zero, c11 = zero, c12 = zero, c13 = zero, c14 = zero, c15 = zero;
  for (const end = a + depth * LEFT_STEP; a != end; a += LEFT_STEP, b += RIGHT_STEP) {
    const a0 = v128.load(a), a1 = v128.load(a, 16);
    const b0 = v128.load(b, 0);
    c00 = multiplyAdd(a0, b0, c00);
    c10 = multiplyAdd(a1, b0, c10);
    const b1 = v128.shuffle<f64>(b0, b0, 1, 0);
    c01 = multiplyAdd(a0, b1, c01);
    c11 = multiplyAdd(a1, b1, c11);
    const b2 = v128.load(b, 16);
    c02 = multiplyAdd(a0, b2, c02);
    c12 = multiplyAdd(a1, b2, c12);
    const b3 = v128.shuffle<f64>(b2, b2, 1, 0);
    c03 = multiplyAdd(a0, b3, c03);
    c13 = multiplyAdd(a1, b3, c13);
    const b4 = v128.load(b, 32);
    c04 = multiplyAdd(a0, b4, c04);
    c14 = multiplyAdd(a1, b4, c14);
    const b5 = v128.shuffle<f64>(b4, b4, 1, 0);
    c05 = multiplyAdd(a0, b5, c05);
    c15 = multiplyAdd(a1, b5, c15);
  }
  storeColumns(c + 0 * stride, stride, c00, c01, c10, c11);
  storeColumns(c + 2 * stride, stride, c02, c03, c12, c13);
  storeColumns(c + 4 * stride, stride, c04, c05, c14, c15);
}

/**
 * A complex product from three real ones. Panels have three planes: real parts, imaginary parts
 * and their sums. Leaves Re a Re b, Im a Im b and (Re a + Im a)(Re b + Im b) in `TILES`.
 */
@inline
export function planeProducts(depth: i32, planeDepth: i32, a: usize, b: usize): void {
  for (let plane = 0; plane < 3; plane++) {
    tileProduct(depth, a, b, TILES + plane * TILE_BYTES, LEFT_STEP);
    a += planeDepth * LEFT_STEP;
    b += planeDepth * RIGHT_STEP;
  }
}

/** The real parts of two entries of the product that `planeProducts` left at `tile`. */
@inline
export function realParts(tile: usize): v128 {
  return f64x2.sub(v128.load(tile), v128.load(tile, TILE_BYTES));
}

/** Their imaginary parts. */
@inline
export function imaginaryParts(tile: usize): v128 {
  const squares = f64x2.add(v128.load(tile), v128.load(tile, TILE_BYTES));
  return f64x2.sub(v128.load(tile, 2 * TILE_BYTES), squares);
}

/** Stores two columns, given as the diagonals and antidiagonals of two 2×2 blocks. */
@inline
function storeColumns(c: usize, stride: i32, d0: v128, x0: v128, d1: v128, x1: v128): void {
  v128.store(c, v128.shuffle<f64>(d0, x0, 0, 3));
  v128.store(c, v128.shuffle<f64>(d1, x1, 0, 3), 16);
  v128.store(c + stride, v128.shuffle<f64>(x0, d0, 0, 3));
  v128.store(c + stride, v128.shuffle<f64>(x1, d1, 0, 3), 16);
}
