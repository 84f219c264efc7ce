// y += (L + L†) x, reading L once. L lies in strips of four real or two complex columns, each from
// its first column's diagonal down. `bytes` is the length of a vector, a multiple of 32.

import { multiplyAdd } from "../../../../scripts/wasm/simd";

export function real(bytes: usize, strip: usize, x: usize, y: usize): void {
  for (let j: usize = 0; j < bytes; j += 32) {
    const length = bytes - j, xj = x + j, yj = y + j;
    const x0 = v128.load64_splat(xj), x1 = v128.load64_splat(xj, 8);
    const x2 = v128.load64_splat(xj, 16), x3 = v128.load64_splat(xj, 24);
    const second = strip + length, third = second + length, fourth = third + length;
    let y0 = f64x2.splat(0), y1 = y0, y2 = y0, y3 = y0;
    for (let i: usize = 0; i < length; i += 16) {
      const xi = v128.load(xj + i);
      const a0 = v128.load(strip + i), a1 = v128.load(second + i);
      const a2 = v128.load(third + i), a3 = v128.load(fourth + i);
      y0 = multiplyAdd(a0, xi, y0);
      y1 = multiplyAdd(a1, xi, y1);
      y2 = multiplyAdd(a2, xi, y2);
      y3 = multiplyAdd(a3, xi, y3);
      const early = multiplyAdd(a1, x1, multiplyAdd(a0, x0, v128.load(yj + i)));
      v128.store(yj + i, multiplyAdd(a3, x3, multiplyAdd(a2, x2, early)));
    }
    addPair(yj, sum(y0), sum(y1));
    addPair(yj + 16, sum(y2), sum(y3));
    strip = fourth + length;
  }
}

export function complex(bytes: usize, strip: usize, x: usize, y: usize): void {
  const signs = f64x2(-1, 1);
  for (let j: usize = 0; j < bytes; j += 32) {
    const length = bytes - j, xj = x + j, yj = y + j, second = strip + length;
    const re0 = v128.load64_splat(xj), im0 = f64x2.mul(v128.load64_splat(xj, 8), signs);
    const re1 = v128.load64_splat(xj, 16), im1 = f64x2.mul(v128.load64_splat(xj, 24), signs);
    let straight0 = f64x2.splat(0), crossed0 = straight0, straight1 = straight0, crossed1 = straight0;
    for (let i: usize = 0; i < length; i += 16) {
      const xi = v128.load(xj + i);
      const a0 = v128.load(strip + i), swapped0 = v128.shuffle<f64>(a0, a0, 1, 0);
      straight0 = multiplyAdd(a0, xi, straight0);
      crossed0 = multiplyAdd(swapped0, xi, crossed0);
      const early = multiplyAdd(swapped0, im0, multiplyAdd(a0, re0, v128.load(yj + i)));
      const a1 = v128.load(second + i), swapped1 = v128.shuffle<f64>(a1, a1, 1, 0);
      straight1 = multiplyAdd(a1, xi, straight1);
      crossed1 = multiplyAdd(swapped1, xi, crossed1);
      v128.store(yj + i, multiplyAdd(swapped1, im1, multiplyAdd(a1, re1, early)));
    }
    addPair(yj, sum(straight0), sum(f64x2.mul(crossed0, signs)));
    addPair(yj + 16, sum(straight1), sum(f64x2.mul(crossed1, signs)));
    strip = second + length;
  }
}

function sum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function addPair(at: usize, first: f64, second: f64): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2(first, second)));
}
