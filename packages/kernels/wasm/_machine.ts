// The WebAssembly instance and the layout of its memory. Operands stay in their own arrays and
// pass through this memory block by block, so it never grows and their size has no limit.

import type { Symmetry, Triangle } from "../kernels.ts";
import { copyRun } from "../loops/runs.ts";
import { withHugePages } from "../native/huge_pages.ts";
import { scalarWidth } from "../scalar.ts";
import type { View } from "../view.ts";
import { type EmbeddedWasm, instantiateWasm } from "./instantiate.ts";

/** The register tile of assembly/tile.as. Block sizes are multiples of both sides. */
export const TILE_ROWS = 4, TILE_COLUMNS = 6;

/** The most lines that are staged at once, and the most rows of the packed left operand. */
export const BLOCK_LINES = 192;
/** The largest depth of packed operands. */
export const BLOCK_DEPTH = 256;
/** The most columns of the packed right operand. */
export const BLOCK_COLUMNS = 6 * BLOCK_LINES;

/** How many unused numbers between two columns cost less to copy than to skip. */
const SMALL_GAP = 96;

// Regions of memory, in bytes. A packed complex entry takes three numbers. The size of the memory
// is fixed in assembly/asconfig.json, which makes bounds checks cheaper, and must cover `RIGHT`.
export const STAGE = 1024;
export const LEFT = STAGE + 8 * (2 * BLOCK_DEPTH + SMALL_GAP) * BLOCK_DEPTH + 1024;
const MIRRORED = LEFT + 24 * BLOCK_LINES * BLOCK_DEPTH + 1024;
export const RIGHT = MIRRORED + 16 * BLOCK_LINES * BLOCK_LINES;

type Pack = (
  complex: number,
  lines: number,
  depth: number,
  from: number,
  lineStep: number,
  depthStep: number,
  to: number,
  re: number,
  im: number,
  sign: number,
) => void;

/** The exports of assembly/mod.as, which documents them. Flags are 0 or 1. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly packLeft: Pack;
  readonly packRight: Pack;
  unpackLeft(
    complex: number,
    lines: number,
    depth: number,
    to: number,
    lineStep: number,
    depthStep: number,
    from: number,
  ): void;
  multiply(
    complex: number,
    rows: number,
    columns: number,
    depth: number,
    left: number,
    right: number,
    c: number,
    stride: number,
    lowest: number,
    highest: number,
  ): void;
  mirror(
    complex: number,
    size: number,
    from: number,
    down: number,
    across: number,
    to: number,
    hermitian: number,
    conjugate: number,
  ): void;
  prepareDiagonal(complex: number, size: number, u: number, unit: number, solve: number): void;
  applyTriangle(
    complex: number,
    rows: number,
    size: number,
    x: number,
    u: number,
    solve: number,
  ): void;
}

/** An instance with its memory seen as numbers. */
export interface Machine extends Exports {
  readonly heap: Float64Array;
}

/** Instantiates the module. */
export function startMachine(embedded: EmbeddedWasm): Machine {
  const exports = instantiateWasm<Exports>(embedded);
  return { ...exports, heap: withHugePages(new Float64Array(exports.memory.buffer)) };
}

/** Copies a block of A to `STAGE`, and returns the distance between its columns there in bytes. */
export function stage(
  heap: Float64Array,
  A: View,
  row: number,
  column: number,
  rows: number,
  columns: number,
): number {
  const width = scalarWidth(A.scalar), count = rows * width, stride = A.stride * width;
  const start = (A.offset + row) * width + column * stride;
  if (columns > 1 && stride - count <= Math.min(SMALL_GAP, 4 * count)) {
    copyRun((columns - 1) * stride + count, A.data, start, heap, STAGE / 8);
    return 8 * stride;
  }
  for (let j = 0; j < columns; j++) {
    copyRun(count, A.data, start + j * stride, heap, STAGE / 8 + j * count);
  }
  return 8 * count;
}

/** The whole matrix that one triangle stands for, inside the module's memory until the next call. */
export function mirrored(machine: Machine, triangle: Triangle, symmetry: Symmetry, A: View): View {
  const { rows: size, scalar } = A, width = scalarWidth(scalar), entry = 8 * width;
  const stride = stage(machine.heap, A, 0, 0, size, size), lower = triangle === "lower";
  const hermitian = symmetry === "hermitian";
  const down = lower ? entry : stride, across = lower ? stride : entry;
  machine.mirror(
    width - 1,
    size,
    STAGE,
    down,
    across,
    MIRRORED,
    +hermitian,
    +(hermitian && !lower),
  );
  return {
    data: machine.heap,
    offset: MIRRORED / entry,
    rows: size,
    columns: size,
    stride: size,
    scalar,
  };
}
