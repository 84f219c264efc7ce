import type { Complex } from "@fermikit/kernels";
import type { PeriodicMatrix, Triple } from "@fermikit/matrix-io";
import { csrFromDense, csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import { createDevice, type Device, periodicDevice } from "../mod.ts";

/** An entry of a Hermitian matrix, which stands for its mirror image too. */
export type Bond = readonly [row: number, column: number, re: number, im?: number];

export function hermitianCsr(size: number, bonds: readonly Bond[]): CsrMatrix {
  const scalar = bonds.some((bond) => bond[3]) ? "complex" : "real";
  return csrFromTriplets({
    rows: size,
    columns: size,
    scalar,
    rowIndices: Int32Array.from(bonds, ([i]) => i),
    columnIndices: Int32Array.from(bonds, ([, j]) => j),
    values: Float64Array.from(
      bonds.flatMap(([, , re, im = 0]) => scalar === "real" ? [re] : [re, im]),
    ),
  }, { mirror: "hermitian" });
}

export function tridiagonal(
  diagonal: readonly number[],
  beside: number | readonly number[],
): CsrMatrix {
  return hermitianCsr(
    diagonal.length,
    diagonal.flatMap((level, i): Bond[] =>
      i === 0
        ? [[0, 0, level]]
        : [[i, i, level], [i, i - 1, typeof beside === "number" ? beside : beside[i - 1]]]
    ),
  );
}

/** A chain with hopping −1. */
export function chain(levels: readonly number[], overlap = 0): Device {
  return createDevice(
    { hamiltonian: tridiagonal(levels, -1), overlap: tridiagonal(levels.map(() => 1), overlap) },
    { layerSize: 1 },
  );
}

/** A periodic matrix from the blocks of half of the cells. */
export function periodic(blocks: readonly [Triple, (number | Complex)[][]][]): PeriodicMatrix {
  const conjugate = (x: number | Complex) => typeof x === "number" ? x : { re: x.re, im: -x.im };
  const images = blocks.flatMap(([cell, block]) => {
    const mirror = block.map((_, i) => block.map((row) => conjugate(row[i])));
    const opposite: Triple = [-cell[0] || 0, -cell[1] || 0, -cell[2] || 0];
    const own = { cell, matrix: csrFromDense(block) };
    return cell.some(Boolean) ? [own, { cell: opposite, matrix: csrFromDense(mirror) }] : [own];
  });
  return { size: images[0].matrix.rows, scalar: images[0].matrix.scalar, images };
}

const HOPPINGS = [{ re: 0.2, im: 0 }, { re: -0.9, im: 0.3 }, { re: 0.1, im: -0.15 }];
const OVERLAPS = [{ re: 1, im: 0 }, { re: 0.1, im: 0.05 }, { re: 0.02, im: 0 }];

/** A perfect wire with one orbital, complex couplings to second neighbors, and an overlap. */
export function twistedWire(layers: number): Device {
  const [hamiltonian, overlap] = [HOPPINGS, OVERLAPS].map((couplings) =>
    periodic(couplings.map((coupling, distance) => [[distance, 0, 0], [[coupling]]]))
  );
  return periodicDevice({ hamiltonian, overlap }, { direction: 0, layers });
}

/** Its band and its overlap at a wave vector. */
export function twistedBand(k: number): { energy: number; norm: number } {
  const [h, s] = [HOPPINGS, OVERLAPS].map((couplings) =>
    couplings.reduce(
      (sum, { re, im }, d) => sum + (d ? 2 : 1) * (re * Math.cos(k * d) - im * Math.sin(k * d)),
      0,
    )
  );
  return { energy: h / s, norm: s };
}

/**
 * Unlike complex leads with an overlap, joined by a random tree in random order, with a long dead
 * end and an island.
 */
export function randomDevice(seed: number, layerSize: number): Device {
  const random = seededRandom(seed), m = layerSize, inner = 40, size = 4 * m + inner;
  const sites = Array.from({ length: inner }, (_, k) => [random(), 2 * m + k])
    .sort(([a], [b]) => a - b).map(([, site]) => site);
  const links = sites.flatMap((site, k) =>
    k % 36 === 0 ? [] : [[site, sites[k < 20 ? Math.max(k - 1 - k % 3, 0) : k - 1]]]
  );
  links.push([m, sites[0]], [2 * m - 1, sites[1]], [size - 2 * m, sites[17]], [
    size - m - 1,
    sites[19],
  ]);
  const [hamiltonian, overlap] = [[1, 0], [0.08 / m, 1]].map(([scale, diagonal]) => {
    const bond = (i: number, j: number): Bond =>
      i === j ? [i, i, diagonal + scale * random()] : [i, j, scale * random(), scale * random()];
    const bonds = [...sites.map((i) => bond(i, i)), ...links.map(([i, j]) => bond(i, j))];
    for (const first of [0, size - 2 * m]) {
      for (let k = 0; k < m * m; k++) {
        const i = first + k % m, j = first + Math.floor(k / m), [, , re, im] = bond(i, j);
        bonds.push(bond(i, j + m));
        if (i >= j) bonds.push([i, j, re, im], [i + m, j + m, re, im]);
      }
    }
    return hermitianCsr(size, bonds);
  });
  return createDevice({ hamiltonian, overlap }, { layerSize });
}

/** The (n, 0) carbon tube with hopping −1 to nearest neighbors: four rings of n atoms in a layer. */
export function zigzagTube(n: number, layers: number): Device {
  const bonds: Bond[] = [], rings = 4 * layers;
  for (let site = 0; site < n * (rings - 1); site++) {
    const ring = Math.floor(site / n), next = n * (ring + 1);
    bonds.push([site, next + site % n, -1]);
    if (ring % 2 === 0) bonds.push([site, next + (site + (ring % 4 ? n - 1 : 1)) % n, -1]);
  }
  return createDevice({ hamiltonian: hermitianCsr(n * rings, bonds) }, { layerSize: 4 * n });
}
