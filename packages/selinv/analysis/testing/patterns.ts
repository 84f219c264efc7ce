import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";

type Edge = readonly [number, number];

/** The symmetric pattern with these entries and their mirror images. */
export function patternOf(size: number, edges: Iterable<Edge>, diagonal = true): CsrPattern {
  const rows = Array.from({ length: size }, (_, row) => new Set(diagonal ? [row] : []));
  for (const [i, j] of edges) rows[i].add(j), rows[j].add(i);
  const rowStarts = new Int32Array(size + 1);
  rows.forEach((row, i) => rowStarts[i + 1] = rowStarts[i] + row.size);
  const columnIndices = new Int32Array(rowStarts[size]);
  rows.forEach((row, i) => columnIndices.set(Int32Array.from(row).sort(), rowStarts[i]));
  return { rows: size, columns: size, rowStarts, columnIndices };
}

/** The entries of a pattern. */
export function* edgesOf({ rows, rowStarts, columnIndices }: CsrPattern): Iterable<Edge> {
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) yield [i, columnIndices[k]];
  }
}

/** Sites of a box that couple within `radius`, with `orbitals` rows each. */
export function lattice(
  [nx, ny = 1, nz = 1]: readonly number[],
  { radius = 1, orbitals = 1, periodic = false } = {},
): CsrPattern {
  const reach = Math.floor(radius), edges: Edge[] = [];
  const near = (x: number, n: number): Edge[] =>
    Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach)
      .filter((d) => (periodic && n > 1) || (x + d >= 0 && x + d < n))
      .map((d) => [(x + d + reach * n) % n, d * d]);
  for (let site = 0; site < nx * ny * nz; site++) {
    for (const [x, dx] of near(site % nx, nx)) {
      for (const [y, dy] of near(Math.floor(site / nx) % ny, ny)) {
        for (const [z, dz] of near(Math.floor(site / nx / ny), nz)) {
          if (dx + dy + dz > radius ** 2) continue;
          for (let k = 0; k < orbitals ** 2; k++) {
            const other = x + nx * (y + ny * z);
            edges.push([
              site * orbitals + k % orbitals,
              other * orbitals + Math.floor(k / orbitals),
            ]);
          }
        }
      }
    }
  }
  return patternOf(nx * ny * nz * orbitals, edges);
}

/** A seeded random permutation. */
export function randomOrder(size: number, seed: number): number[] {
  const random = seededRandom(seed), keys = Array.from({ length: size }, random);
  return keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
}

/** The pattern with row i renamed to `randomOrder(size, seed)[i]`. */
export function shuffled(pattern: CsrPattern, seed = 1): CsrPattern {
  const names = randomOrder(pattern.rows, seed);
  return patternOf(pattern.rows, Array.from(edgesOf(pattern), ([i, j]) => [names[i], names[j]]));
}
