// Small matrices with known entries. Values are multiples of 1/64, exact in every format.

import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import type { PeriodicMatrix, Triple } from "../types.ts";

export interface Entry {
  readonly cell: Triple;
  readonly i: number;
  readonly j: number;
  readonly re: number;
  readonly im: number;
}

export const HOME: Triple = [0, 0, 0];

/** A 3 × 3 × 1 block of cells, in SIESTA's order. */
export const CELLS: Triple[] = [0, 1, -1].flatMap((y) => [0, 1, -1].map((x): Triple => [x, y, 0]));

/** A Hermitian model with a full diagonal and some entries missing, sorted by cell, row and column. */
export function model(
  seed: number,
  options: { size: number; cells?: Triple[]; complex?: boolean },
): Entry[] {
  const { size, cells = [HOME], complex = false } = options, random = seededRandom(seed);
  const value = (): number => (Math.round(60 * random()) || 7) / 64;
  const made = new Map<string, Entry | undefined>();
  for (const cell of cells) {
    for (let p = 0; p < size * size; p++) {
      const i = Math.floor(p / size),
        j = p % size,
        diagonal = i === j && cell.every((r) => r === 0);
      const mirror = `${[...cell.map((r) => -r), j, i]}`, other = made.get(mirror);
      const entry = made.has(mirror)
        ? other && { cell, i, j, re: other.re, im: 0 - other.im }
        : i !== j && random() > 0.6
        ? undefined
        : { cell, i, j, re: value(), im: complex && !diagonal ? value() : 0 };
      made.set(`${[...cell, i, j]}`, entry);
    }
  }
  return [...made.values()].filter((entry) => entry !== undefined);
}

/** The nonzero entries as sorted lines, for comparison. */
export function listed(entries: readonly Entry[]): string[] {
  return entries.filter(({ re, im }) => re !== 0 || im !== 0)
    .map(({ cell, i, j, re, im }) => `(${cell}) ${i} ${j}: ${re} ${im}`).sort();
}

export function entriesOf(matrix: CsrMatrix | PeriodicMatrix, cell: Triple = HOME): Entry[] {
  if ("images" in matrix) {
    return matrix.images.flatMap((image) => entriesOf(image.matrix, image.cell));
  }
  const { rows, rowStarts, columnIndices, values } = matrix, complex = matrix.scalar === "complex";
  const entries: Entry[] = [];
  for (let i = 0; i < rows; i++) {
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
      const [re, im] = complex ? [values[2 * p], values[2 * p + 1]] : [values[p], 0];
      entries.push({ cell, i, j: columnIndices[p], re, im });
    }
  }
  return entries;
}

export function inCell(entries: readonly Entry[], cell: Triple): Entry[] {
  return entries.filter((entry) => `${entry.cell}` === `${cell}`);
}

/** The entry at a position, or zero. */
export function entryAt(
  entries: readonly Entry[],
  i: number,
  j: number,
  cell: Triple = HOME,
): Entry {
  return inCell(entries, cell).find((entry) => entry.i === i && entry.j === j) ??
    { cell, i, j, re: 0, im: 0 };
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}
