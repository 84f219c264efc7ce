// X ← X U⁻¹ or X U, in place on a packed left operand X, for an upper triangular right operand U.
// Every other side, triangle and transpose turns into this one by the steps used for packing.

import { multiplyAdd, multiplySubtract } from "../../../../scripts/wasm/simd";
import {
  imaginaryParts, LEFT_STEP, planeProducts, realParts, RIGHT_STEP, TILE_COLUMNS, TILE_ROWS,
  tileProduct, TILES,
} from "./tile";

/** Replaces the diagonal of U by the factors that `applyTriangle` multiplies with. */
export function prepareDiagonal(complex: bool, size: i32, u: usize, unit: bool, solve: bool): void {
  const plane = size * RIGHT_STEP, panel = complex ? 3 * plane : plane;
  for (let j = 0; j < size; j++) {
    const at = u + (j / TILE_COLUMNS) * panel + j * RIGHT_STEP + (j % TILE_COLUMNS) * 8;
    let re = unit ? 1.0 : load<f64>(at), im = unit || !complex ? 0.0 : load<f64>(at + plane);
    if (solve && im == 0) {
      re = 1 / re;
    } else if (solve) {
      const scale = max(abs(re), abs(im)), x = re / scale, y = im / scale, square = x * x + y * y;
      re = x / square / scale;
      im = -y / square / scale;
    }
    store<f64>(at, re);
    if (complex) store<f64>(at + plane, im);
  }
}

/** A solve runs over the columns forward and a product backward, so both work in place. */
export function applyTriangle(
  complex: bool, rows: i32, size: i32, x: usize, u: usize, solve: bool,
): void {
  const planes = complex ? 3 : 1, panels = (size + TILE_COLUMNS - 1) / TILE_COLUMNS;
  for (let step = 0; step < panels; step++) {
    const panel = solve ? step : panels - 1 - step;
    const first = panel * TILE_COLUMNS, count = min(TILE_COLUMNS, size - first);
    const b = u + panel * planes * size * RIGHT_STEP, corner = b + first * RIGHT_STEP;
    for (let i = 0; i < rows; i += TILE_ROWS) {
      const a = x + i * planes * size * 8;
      if (complex) {
        planeProducts(first, size, a, b);
        finishComplex(count, size, a + first * LEFT_STEP, corner, solve);
      } else {
        tileProduct(first, a, b, TILES, LEFT_STEP);
        finishReal(count, a + first * LEFT_STEP, corner, solve);
      }
    }
  }
}

// With s = Σ x_p u_pj over p < j, of which `TILES` holds the part before this tile, and d from
// `prepareDiagonal`: x_j ← (x_j − s) d in a solve, and x_j d + s in a product.

@inline
function finishReal(count: i32, x: usize, u: usize, solve: bool): void {
  for (let step = 0; step < count; step++) {
    const j = solve ? step : count - 1 - step;
    const tile = TILES + j * LEFT_STEP, xj = x + j * LEFT_STEP;
    let s0 = v128.load(tile), s1 = v128.load(tile, 16), b = u + j * 8;
    for (let a = x; a != xj; a += LEFT_STEP, b += RIGHT_STEP) {
      const factor = v128.load64_splat(b);
      s0 = multiplyAdd(v128.load(a), factor, s0);
      s1 = multiplyAdd(v128.load(a, 16), factor, s1);
    }
    const d = v128.load64_splat(b), x0 = v128.load(xj), x1 = v128.load(xj, 16);
    v128.store(xj, solve ? f64x2.mul(f64x2.sub(x0, s0), d) : multiplyAdd(x0, d, s0));
    v128.store(xj, solve ? f64x2.mul(f64x2.sub(x1, s1), d) : multiplyAdd(x1, d, s1), 16);
  }
}

@inline
function finishComplex(count: i32, size: i32, x: usize, u: usize, solve: bool): void {
  const xPlane = size * LEFT_STEP, uPlane = size * RIGHT_STEP;
  for (let step = 0; step < count; step++) {
    const j = solve ? step : count - 1 - step;
    const tile = TILES + j * LEFT_STEP, xj = x + j * LEFT_STEP;
    let re0 = realParts(tile), im0 = imaginaryParts(tile);
    let re1 = realParts(tile + 16), im1 = imaginaryParts(tile + 16), b = u + j * 8;
    for (let a = x; a != xj; a += LEFT_STEP, b += RIGHT_STEP) {
      const ur = v128.load64_splat(b), ui = v128.load64_splat(b + uPlane);
      const xr0 = v128.load(a), xi0 = v128.load(a + xPlane);
      const xr1 = v128.load(a, 16), xi1 = v128.load(a + xPlane, 16);
      re0 = multiplySubtract(xi0, ui, multiplyAdd(xr0, ur, re0));
      im0 = multiplyAdd(xi0, ur, multiplyAdd(xr0, ui, im0));
      re1 = multiplySubtract(xi1, ui, multiplyAdd(xr1, ur, re1));
      im1 = multiplyAdd(xi1, ur, multiplyAdd(xr1, ui, im1));
    }
    const dr = v128.load64_splat(b), di = v128.load64_splat(b + uPlane);
    finishPair(xj, xPlane, re0, im0, dr, di, solve);
    finishPair(xj + 16, xPlane, re1, im1, dr, di, solve);
  }
}

@inline
function finishPair(
  x: usize, plane: i32, sr: v128, si: v128, dr: v128, di: v128, solve: bool,
): void {
  let xr = v128.load(x), xi = v128.load(x + plane);
  if (solve) {
    xr = f64x2.sub(xr, sr);
    xi = f64x2.sub(xi, si);
    sr = si = f64x2.splat(0);
  }
  const re = multiplySubtract(xi, di, multiplyAdd(xr, dr, sr));
  const im = multiplyAdd(xi, dr, multiplyAdd(xr, di, si));
  v128.store(x, re);
  v128.store(x + plane, im);
  v128.store(x + 2 * plane, f64x2.add(re, im));
}
