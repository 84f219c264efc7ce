// The product of the blocks at hand on one rank, block row by block row (Gustavson's order).

import { type Complex, type Kernels, scalarWidth, type View } from "@fermikit/kernels";
import { type BlockStorage, firstBlockFrom, forRows } from "../storage/storage.ts";
import type { ProductShape } from "./_forecast.ts";
import type { Operand } from "./_operand.ts";
import { RowCache } from "./_row_cache.ts";
import { RowWriter } from "./_row_writer.ts";
import { Workspace } from "./_workspace.ts";

/** What all local products of one multiplication share. */
export interface ProductPlan extends ProductShape {
  readonly alpha: Complex;
  /** By block row: A(i, k) B(k, j) is skipped if the product of the two norms is below this. */
  readonly cutoffs: Float64Array;
  readonly kernels: Kernels;
  readonly signal?: AbortSignal;
}

/** The real numbers in a block of A from which gemm beats the SIMD kernel, by back end. */
const GEMM_AREA = { native: 64, wasm: 128 * 128 };
/** From this depth on, gemm adds straight into C: its blocks are worth a call each. */
const DIRECT_DEPTH = 28;
/** So it does for neighboring blocks that have this many columns together. */
const DIRECT_COLUMNS = 48;
/** The numbers that one gemm writes into the panel, so that they stay in the nearest cache. */
const PANEL_NUMBERS = 3072;

/** α A B without the blocks whose norm is below `threshold`. */
export function localProduct(
  A: Operand,
  B: Operand,
  plan: ProductPlan,
  threshold: number,
): BlockStorage {
  return new LocalProduct(A, B, plan).run(threshold);
}

class LocalProduct {
  readonly #A: Operand;
  readonly #B: Operand;
  readonly #plan: ProductPlan;
  readonly #width: number;
  readonly #workspace = new Workspace();
  readonly #writer: RowWriter;
  readonly #cache: RowCache;
  /** Addresses of a padded block of A, and of the product of a block and part of a row. */
  readonly #packed: number;
  readonly #panel: number;
  readonly #views: View[];

  constructor(A: Operand, B: Operand, plan: ProductPlan) {
    const { scalar } = plan.form, width = scalarWidth(scalar);
    [this.#A, this.#B, this.#plan, this.#width] = [A, B, plan, width];
    this.#writer = new RowWriter(A, B, plan, this.#workspace);
    this.#packed = this.#workspace.reserve(16 * GEMM_AREA[plan.kernels.name]);
    this.#panel = this.#workspace.reserve(8 * PANEL_NUMBERS);
    this.#cache = new RowCache(B, this.#workspace);
    this.#views = [A.values, B.values, A.values]
      .map((data) => ({ data, offset: 0, rows: 0, columns: 0, stride: 0, scalar }));
  }

  run(threshold: number): BlockStorage {
    const A = this.#A, B = this.#B, { form, depths, cutoffs, kernels, signal } = this.#plan;
    const heights = form.layout.rows.sizes, upper = form.symmetry !== "general";
    const gemmArea = GEMM_AREA[kernels.name] / this.#width ** 2;
    forRows(heights.length, (i) => {
      signal?.throwIfAborted();
      this.#writer.begin(i);
      for (let a = A.rowStarts[i], m = heights[i]; a < A.rowStarts[i + 1]; a++) {
        const k = A.blockColumns[a], depth = depths[k];
        const first = upper ? firstBlockFrom(B, k, i) : B.rowStarts[k];
        if (first === B.rowStarts[k + 1]) continue;
        const least = cutoffs[i] === 0 ? 0 : cutoffs[i] / A.norms[a];
        if (m * depth >= gemmArea) this.#multiplyByGemm(a, i, k, first, least);
        else {
          this.#pack(A.offsets[a], m, depth);
          this.#cache.multiply(this.#packed, this.#width * depth, k, first, least);
        }
      }
      this.#writer.finish(i, threshold);
    });
    this.#workspace.release();
    return this.#writer.storage();
  }

  /**
   * Pads α times a block of A. A complex entry a + ib becomes [[a, −b], [b, a]], which makes the
   * product with interleaved columns of B a real one.
   */
  #pack(from: number, m: number, depth: number): void {
    const source = this.#A.values, target = this.#workspace.numbers, { re, im } = this.#plan.alpha;
    let to = this.#packed >> 3;
    for (let c = 0; c < depth; c++) {
      if (this.#width === 1) {
        for (let r = 0; r < m; r++) target[to++] = re * source[from++];
        if (m % 2 === 1) target[to++] = 0;
        continue;
      }
      for (let r = 0; r < m; r++, from += 2, to += 2) {
        const x = source[from], y = source[from + 1];
        target[to] = target[to + 2 * m + 1] = re * x - im * y;
        target[to + 2 * m] = -(target[to + 1] = re * y + im * x);
      }
      to += 2 * m;
    }
  }

  /** A block row of B is one column-major matrix, so one gemm serves a run of its blocks. */
  #multiplyByGemm(a: number, i: number, k: number, first: number, least: number): void {
    const { blockColumns, norms, offsets, rowStarts } = this.#B, end = rowStarts[k + 1];
    const { form, depths, alpha, kernels } = this.#plan, widths = form.layout.columns.sizes;
    const { kernel, numbers } = this.#workspace, [left, right, result] = this.#views;
    const m = form.layout.rows.sizes[i], writer = this.#writer, contiguous = writer.isContiguous(i);
    const width = this.#width, stride = width === 1 ? m + m % 2 : m, pitch = 8 * width * stride;
    left.offset = this.#A.offsets[a] / width;
    left.rows = left.stride = result.rows = m;
    left.columns = right.rows = right.stride = depths[k];
    result.data = numbers;
    result.stride = stride;
    for (let b = first; b < end;) {
      if (norms[b] < least || !writer.takes(blockColumns[b])) {
        b++;
        continue;
      }
      let stop = b + 1, n = widths[blockColumns[b]];
      for (; contiguous && stop < end && norms[stop] >= least; stop++) {
        if (blockColumns[stop] !== blockColumns[stop - 1] + 1) break;
        n += widths[blockColumns[stop]];
      }
      const room = 8 * PANEL_NUMBERS / pitch;
      const direct = depths[k] >= DIRECT_DEPTH || n >= Math.min(DIRECT_COLUMNS, room);
      for (; !direct && stop < end && norms[stop] >= least; stop++) {
        const j = blockColumns[stop];
        if (n + widths[j] > room || !writer.takes(j)) break;
        n += widths[j];
      }
      right.offset = offsets[b] / width;
      right.columns = result.columns = n;
      let address = direct ? kernel.blockAddress(blockColumns[b]) : this.#panel;
      result.offset = address / (8 * width);
      kernels.gemm("none", "none", alpha, left, right, direct ? 1 : 0, result);
      for (b = direct ? stop : b; b < stop; address += pitch * widths[blockColumns[b++]]) {
        kernel.addBlock(blockColumns[b], address);
      }
    }
  }
}
