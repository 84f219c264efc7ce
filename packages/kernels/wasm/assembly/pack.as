// An operand is seen as lines (rows of the left one, columns of the right one) of some depth.
// A panel holds a tile's worth of lines, interleaved. The last panel repeats its last line, so
// that no loop has an edge case; the caller ignores what comes of the repeats.

import { multiplyAdd } from "../../../../scripts/wasm/simd";
import { LEFT_STEP, TILE_COLUMNS, TILE_ROWS } from "./tile";

/** Packs (re + i im) times the rows at `from`, conjugated first when `sign` is −1. */
export function packLeft(
  complex: bool, lines: i32, depth: i32, from: usize, lineStep: i32, depthStep: i32, to: usize,
  re: f64, im: f64, sign: f64,
): void {
  pack(TILE_ROWS, complex, lines, depth, from, lineStep, depthStep, to, re, im, sign);
}

/** The same for the columns of a right operand. */
export function packRight(
  complex: bool, lines: i32, depth: i32, from: usize, lineStep: i32, depthStep: i32, to: usize,
  re: f64, im: f64, sign: f64,
): void {
  pack(TILE_COLUMNS, complex, lines, depth, from, lineStep, depthStep, to, re, im, sign);
}

/** Copies packed rows at `from` back to where `packLeft` took them. */
export function unpackLeft(
  complex: bool, lines: i32, depth: i32, to: usize, lineStep: i32, depthStep: i32, from: usize,
): void {
  const plane = depth * LEFT_STEP;
  for (let line = 0; line < lines; line += 2) {
    let source = from + (line / TILE_ROWS) * plane * (complex ? 3 : 1) + (line % TILE_ROWS) * 8;
    let first = to + line * lineStep;
    const next = line + 1 < lines ? lineStep : 0;
    for (const end = source + plane; source != end; source += LEFT_STEP, first += depthStep) {
      const re = v128.load(source);
      if (complex) {
        storeInterleaved(first, first + next, re, v128.load(source + plane));
      } else {
        v128.store64_lane(first, re, 0);
        v128.store64_lane(first + next, re, 1);
      }
    }
  }
}

/** Stores two complex numbers, given as their real parts and their imaginary parts. */
@inline
export function storeInterleaved(first: usize, second: usize, re: v128, im: v128): void {
  v128.store(first, v128.shuffle<f64>(re, im, 0, 2));
  v128.store(second, v128.shuffle<f64>(re, im, 1, 3));
}

@inline
function pack(
  width: i32, complex: bool, lines: i32, depth: i32, from: usize, lineStep: i32, depthStep: i32,
  to: usize, re: f64, im: f64, sign: f64,
): void {
  const step = 8 * width, plane = depth * step;
  const rr = f64x2.splat(re), ri = f64x2.splat(-im * sign);
  const ir = f64x2.splat(im), ii = f64x2.splat(re * sign);
  for (let line = 0; line < lines; line += width, to += complex ? 3 * plane : plane) {
    const last = lines - 1 - line;
    const s1 = min(1, last) * lineStep, s2 = min(2, last) * lineStep, s3 = min(3, last) * lineStep;
    const s4 = min(4, last) * lineStep, s5 = min(5, last) * lineStep;
    const end = to + plane;
    let a = from + line * lineStep;
    if (complex) {
      for (let b = to; b != end; b += step, a += depthStep) {
        packComplexPair(a, a + s1, b, plane, rr, ri, ir, ii);
        packComplexPair(a + s2, a + s3, b + 16, plane, rr, ri, ir, ii);
        if (width > 4) packComplexPair(a + s4, a + s5, b + 32, plane, rr, ri, ir, ii);
      }
    } else {
      for (let b = to; b != end; b += step, a += depthStep) {
        packRealPair(a, a + s1, b, rr);
        packRealPair(a + s2, a + s3, b + 16, rr);
        if (width > 4) packRealPair(a + s4, a + s5, b + 32, rr);
      }
    }
  }
}

@inline
function packRealPair(first: usize, second: usize, to: usize, factor: v128): void {
  v128.store(to, f64x2.mul(v128.load64_lane(second, v128.load64_zero(first), 1), factor));
}

@inline
function packComplexPair(
  first: usize, second: usize, to: usize, plane: i32, rr: v128, ri: v128, ir: v128, ii: v128,
): void {
  const u = v128.load(first), v = v128.load(second);
  const x = v128.shuffle<f64>(u, v, 0, 2), y = v128.shuffle<f64>(u, v, 1, 3);
  const re = multiplyAdd(ri, y, f64x2.mul(rr, x)), im = multiplyAdd(ii, y, f64x2.mul(ir, x));
  v128.store(to, re);
  v128.store(to + plane, im);
  v128.store(to + 2 * plane, f64x2.add(re, im));
}
