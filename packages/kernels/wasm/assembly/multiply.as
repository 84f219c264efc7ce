import { storeInterleaved } from "./pack";
import {
  imaginaryParts, LEFT_STEP, planeProducts, realParts, RIGHT_STEP, TILE_BYTES, TILE_COLUMNS,
  TILE_ROWS, tileProduct, TILES,
} from "./tile";

/**
 * Stores the product of packed operands at `c`, rounded up to whole tiles. Tiles with no entry in
 * the band `lowest` ≤ row − column ≤ `highest` are skipped.
 */
export function multiply(
  complex: bool, rows: i32, columns: i32, depth: i32, left: usize, right: usize, c: usize,
  stride: i32, lowest: i32, highest: i32,
): void {
  const planes = complex ? 3 : 1;
  for (let j = 0; j < columns; j += TILE_COLUMNS, right += planes * depth * RIGHT_STEP) {
    const end = min(rows, j + TILE_COLUMNS + highest);
    for (let i = max(0, j + lowest) & -TILE_ROWS; i < end; i += TILE_ROWS) {
      const a = left + i * planes * depth * 8;
      if (complex) complexTile(depth, a, right, c + j * stride + i * 16, stride);
      else tileProduct(depth, a, right, c + j * stride + i * 8, stride);
    }
  }
}

@inline
function complexTile(depth: i32, a: usize, b: usize, c: usize, stride: i32): void {
  planeProducts(depth, depth, a, b);
  for (let tile = TILES; tile != TILES + TILE_BYTES; tile += LEFT_STEP, c += stride) {
    storeInterleaved(c, c + 16, realParts(tile), imaginaryParts(tile));
    storeInterleaved(c + 32, c + 48, realParts(tile + 16), imaginaryParts(tile + 16));
  }
}
