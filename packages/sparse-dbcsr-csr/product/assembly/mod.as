// Accumulates one block row of C = A B. Everything here is real and column-major. Blocks of A and
// of C are padded to an even height, so that their columns are whole vectors.

import { multiplyAdd } from "../../../../scripts/wasm/simd";

// Tables of 32-bit integers, by block column: its width, and the address of its block of C or 0
let widths: usize = 0;
let slots: usize = 0;
// The block columns that this row of C has so far
let touched: usize = 0;
let touchedCount: i32 = 0;
// Where the next block of C goes, and the bytes in one padded column
let top: usize = 0;
let pitch: usize = 0;
// Whether the row takes no new blocks
let closed = false;

/** The first address that the module does not use itself. */
export function firstFreeAddress(): usize {
  return __heap_base;
}

export function setTables(widthTable: usize, slotTable: usize, touchedList: usize): void {
  widths = widthTable;
  slots = slotTable;
  touched = touchedList;
}

/** Starts a row whose blocks will lie from `address` on, where the memory must be zero. */
export function beginRow(address: usize, paddedHeight: i32): void {
  top = address;
  pitch = <usize>paddedHeight << 3;
  touchedCount = 0;
  closed = false;
}

/** Skips from now on the products for blocks that the row does not have yet. */
export function closeRow(): void {
  closed = true;
}

export function blocksInRow(): i32 {
  return touchedCount;
}

@inline
function entry(table: usize, k: i32): i32 {
  return load<i32>(table + (<usize>k << 2));
}

@inline
function setEntry(table: usize, k: i32, value: i32): void {
  store<i32>(table + (<usize>k << 2), value);
}

@inline
function slotOf(j: i32, n: i32): usize {
  let address = <usize>entry(slots, j);
  if (address == 0 && !closed) {
    address = top;
    top += pitch * n;
    setEntry(slots, j, <i32>address);
    setEntry(touched, touchedCount++, j);
  }
  return address;
}

/** The address of block j of the row, which holds zeros when new; 0 if the row refuses it. */
export function blockAddress(j: i32): usize {
  return slotOf(j, entry(widths, j));
}

/** Gives the row all blocks of a range of block columns, one after the other in memory. */
export function openBlocks(first: i32, end: i32): void {
  for (let j = first; j < end; j++) blockAddress(j);
}

/** Adds padded columns from `source` to block j. */
export function addBlock(j: i32, source: usize): void {
  const n = entry(widths, j);
  let c = slotOf(j, n);
  for (const end = c + pitch * n; c < end; c += 16, source += 16) {
    v128.store(c, f64x2.add(v128.load(c), v128.load(source)));
  }
}

@inline
function isScreened(norms: usize, block: i32, least: f64): bool {
  return least > 0 && load<f64>(norms + (<usize>block << 3)) < least;
}

/**
 * Every load costs a bounds check, so B is read in pairs that are used as they are and then
 * swapped. For that, each 2 × 2 part of A is rewritten as its diagonal and its antidiagonal.
 */
@inline
function toDiagonals(a: usize, k: i32, down: usize): void {
  for (; k >= 2; k -= 2, a += down) {
    for (const end = a + down; a != end; a += 16) {
      const first = v128.load(a), second = v128.load(a + down);
      v128.store(a, v128.shuffle<f64>(first, second, 0, 3));
      v128.store(a + down, v128.shuffle<f64>(first, second, 2, 1));
    }
  }
}

/** c plus a 2 × 2 matrix, given by its two diagonals, times the pair b. */
@inline
function addPair(straight: v128, crossed: v128, b: v128, c: v128): v128 {
  return multiplyAdd(crossed, v128.shuffle<f64>(b, b, 1, 0), multiplyAdd(straight, b, c));
}

/** C += A B on 2 · vectors rows and on `columns` columns, both constants, in registers. */
@inline
function tile(
  vectors: i32, columns: i32, a: usize, b: usize, c: usize, down: usize, depth: usize,
): void {
  const c1 = c + down, c2 = c1 + down, c3 = c2 + down, zero = f64x2.splat(0);
  let x0 = v128.load(c), y0 = vectors > 1 ? v128.load(c, 16) : zero;
  let x1 = zero, y1 = zero, x2 = zero, y2 = zero, x3 = zero, y3 = zero;
  if (columns > 1) { x1 = v128.load(c1); if (vectors > 1) y1 = v128.load(c1, 16); }
  if (columns > 2) { x2 = v128.load(c2); if (vectors > 1) y2 = v128.load(c2, 16); }
  if (columns > 3) { x3 = v128.load(c3); if (vectors > 1) y3 = v128.load(c3, 16); }
  for (const end = b + (depth & ~15); b != end; a += 2 * down, b += 16) {
    const d = v128.load(a), e = vectors > 1 ? v128.load(a, 16) : zero;
    const u = v128.load(a + down), v = vectors > 1 ? v128.load(a + down, 16) : zero;
    let pair = v128.load(b);
    x0 = addPair(d, u, pair, x0);
    if (vectors > 1) y0 = addPair(e, v, pair, y0);
    if (columns > 1) {
      pair = v128.load(b + depth);
      x1 = addPair(d, u, pair, x1);
      if (vectors > 1) y1 = addPair(e, v, pair, y1);
    }
    if (columns > 2) {
      pair = v128.load(b + 2 * depth);
      x2 = addPair(d, u, pair, x2);
      if (vectors > 1) y2 = addPair(e, v, pair, y2);
    }
    if (columns > 3) {
      pair = v128.load(b + 3 * depth);
      x3 = addPair(d, u, pair, x3);
      if (vectors > 1) y3 = addPair(e, v, pair, y3);
    }
  }
  if (depth & 8) {
    const x = v128.load(a), y = vectors > 1 ? v128.load(a, 16) : zero;
    let s = v128.load64_splat(b);
    x0 = multiplyAdd(x, s, x0);
    if (vectors > 1) y0 = multiplyAdd(y, s, y0);
    if (columns > 1) {
      s = v128.load64_splat(b + depth);
      x1 = multiplyAdd(x, s, x1);
      if (vectors > 1) y1 = multiplyAdd(y, s, y1);
    }
    if (columns > 2) {
      s = v128.load64_splat(b + 2 * depth);
      x2 = multiplyAdd(x, s, x2);
      if (vectors > 1) y2 = multiplyAdd(y, s, y2);
    }
    if (columns > 3) {
      s = v128.load64_splat(b + 3 * depth);
      x3 = multiplyAdd(x, s, x3);
      if (vectors > 1) y3 = multiplyAdd(y, s, y3);
    }
  }
  v128.store(c, x0);
  if (vectors > 1) v128.store(c, y0, 16);
  if (columns > 1) { v128.store(c1, x1); if (vectors > 1) v128.store(c1, y1, 16); }
  if (columns > 2) { v128.store(c2, x2); if (vectors > 1) v128.store(c2, y2, 16); }
  if (columns > 3) { v128.store(c3, x3); if (vectors > 1) v128.store(c3, y3, 16); }
}

/** C += A B on all rows of a constant number of columns. */
@inline
function strip(columns: i32, a: usize, b: usize, c: usize, down: usize, depth: usize): void {
  let r: usize = 0;
  for (; r + 32 <= down; r += 32) tile(2, columns, a + r, b, c + r, down, depth);
  if (r < down) tile(1, columns, a + r, b, c + r, down, depth);
}

/**
 * Adds the products of one block of A, with k columns, and `count` consecutive blocks of B, except
 * those whose norm is below `least`. The block of A is spoiled.
 */
export function multiplyRow(
  a: usize, k: i32, b: usize, columns: usize, norms: usize, count: i32, least: f64,
): void {
  const down = pitch, depth = <usize>k << 3;
  toDiagonals(a, k, down);
  if (down == 32 && k == 4) return multiplyRowByFour(a, b, columns, norms, count, least);
  for (let block = 0; block < count; block++) {
    const j = entry(columns, block);
    let n = entry(widths, j);
    let c = isScreened(norms, block, least) ? 0 : slotOf(j, n);
    if (c == 0) {
      b += depth * n;
      continue;
    }
    // Five columns go as three and two: one alone cannot hide the latency of its sums.
    for (; n >= 4 && n != 5; n -= 4, b += 4 * depth, c += 4 * down) strip(4, a, b, c, down, depth);
    if (n >= 3) { strip(3, a, b, c, down, depth); n -= 3; b += 3 * depth; c += 3 * down; }
    if (n == 2) strip(2, a, b, c, down, depth);
    if (n == 1) strip(1, a, b, c, down, depth);
    b += depth * n;
  }
}

/** `multiplyRow` for a 4 × 4 block of A, as s and p orbitals give, which stays in registers. */
function multiplyRowByFour(
  a: usize, b: usize, columns: usize, norms: usize, count: i32, least: f64,
): void {
  const d00 = v128.load(a), d10 = v128.load(a, 16), x00 = v128.load(a, 32), x10 = v128.load(a, 48);
  const d01 = v128.load(a, 64), d11 = v128.load(a, 80);
  const x01 = v128.load(a, 96), x11 = v128.load(a, 112);
  for (let block = 0; block < count; block++) {
    const j = entry(columns, block), n = entry(widths, j), end = b + (<usize>n << 5);
    let c = isScreened(norms, block, least) ? 0 : slotOf(j, n);
    if (c != 0) {
      do {
        let pair = v128.load(b);
        const upper = addPair(d00, x00, pair, v128.load(c));
        const lower = addPair(d10, x10, pair, v128.load(c, 16));
        pair = v128.load(b, 16);
        v128.store(c, addPair(d01, x01, pair, upper));
        v128.store(c, addPair(d11, x11, pair, lower), 16);
        b += 32;
        c += 32;
      } while (b != end);
    }
    b = end;
  }
}

/**
 * Moves the row's blocks to `target` without padding, in the order of the touched list, and leaves
 * zeros behind. Unless the row is closed, blocks that are zero or whose squared norm is below
 * `least` are dropped from the list. Returns how many stay.
 */
export function finishRow(target: usize, height: i32, least: f64): i32 {
  const down = pitch, bytes = <usize>height << 3, zero = f64x2.splat(0);
  let kept = 0;
  for (let block = 0; block < touchedCount; block++) {
    const j = entry(touched, block), n = entry(widths, j);
    let c = <usize>entry(slots, j), to = target, squares = zero, bits = zero;
    setEntry(slots, j, 0);
    for (let column = 0; column < n; column++, c += down, to += bytes) {
      if (bytes != down) store<f64>(c + bytes, 0);
      let partial = zero;
      for (let r: usize = 0; r < down; r += 16) {
        const pair = v128.load(c + r);
        v128.store(c + r, zero);
        v128.store(to + r, pair);
        partial = multiplyAdd(pair, pair, partial);
        bits = v128.or(bits, pair);
      }
      squares = f64x2.add(squares, partial);
    }
    const isSmall = f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) < least;
    if (!closed && (isSmall || !v128.any_true(bits))) continue;
    setEntry(touched, kept++, j);
    target = to;
  }
  return kept;
}
