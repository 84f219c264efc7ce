// HSX version 0 numbers its cell images but records neither their lattice vectors nor the lattice.
// For one pair of orbitals, the distance vectors into images m and m′ differ by A (R(m) − R(m′)).
// So we try each way to factor the number of images, and keep one for which some lattice A fits.

import type { Triple } from "../../types.ts";
import type { Pattern } from "./_arrange.ts";

/** Bohr. Distances are stored in single precision, and lattice vectors are a few bohr at least. */
const TOLERANCE = 0.01;

/** The Cartesian vector from one image to another. */
interface Step {
  readonly from: number;
  readonly to: number;
  readonly vector: number[];
}

const AXES = [0, 1, 2];

function collectSteps(
  { size, starts, columns }: Pattern,
  distances: Float32Array,
  images: number,
): Step[] {
  const steps = new Map<number, Step>(), firstEntry = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    for (let p = starts[i]; p < starts[i + 1]; p++) {
      const j = columns[p] % size, q = firstEntry[j];
      if (q < starts[i]) firstEntry[j] = p;
      else {
        const from = Math.floor(columns[q] / size), to = Math.floor(columns[p] / size);
        if (steps.has(from * images + to)) continue;
        const vector = AXES.map((d) => distances[3 * p + d] - distances[3 * q + d]);
        steps.set(from * images + to, { from, to, vector });
      }
    }
  }
  return [...steps.values()];
}

/** SIESTA counts along the first axis fastest, as 0, 1, …, then the negative offsets. */
function cellOf(image: number, [a, b, c]: Triple): Triple {
  const offset = (m: number, n: number): number => 2 * m > n ? m - n : m;
  return [
    offset(image % a, a),
    offset(Math.floor(image / a) % b, b),
    offset(Math.floor(image / (a * b)), c),
  ];
}

/** The lattice vectors by least squares, if they explain every step. An unused one is zero. */
function fitLattice(steps: readonly Step[], counts: Triple): number[][] | undefined {
  const differences = steps.map(({ from, to }) =>
    AXES.map((d) => cellOf(to, counts)[d] - cellOf(from, counts)[d])
  );
  // The normal equations beside their right-hand sides; the small ridge settles unused axes.
  const rows = AXES.map((d) => [0, 1, 2, 3, 4, 5].map((e): number => d === e ? 1e-9 : 0));
  differences.forEach((R, n) => {
    for (const d of AXES) {
      [...R, ...steps[n].vector].forEach((value, e) => rows[d][e] += R[d] * value);
    }
  });
  for (const d of AXES) {
    const pivot = rows[d].map((value) => value / rows[d][d]);
    for (const e of AXES) {
      rows[e] = e === d ? pivot : rows[e].map((value, k) => value - rows[e][d] * pivot[k]);
    }
  }
  const A = rows.map((row) => row.slice(3));
  const fits = differences.every((R, n) =>
    AXES.every((d) =>
      Math.abs(R[0] * A[0][d] + R[1] * A[1][d] + R[2] * A[2][d] - steps[n].vector[d]) < TOLERANCE
    )
  );
  return fits && AXES.every((d) => counts[d] === 1 || Math.hypot(...A[d]) > TOLERANCE)
    ? A
    : undefined;
}

/** The lattice vector of each image, or undefined if the distances do not determine them. */
export function inferCells(
  pattern: Pattern,
  distances: Float32Array,
  images: number,
): Triple[] | undefined {
  const steps = collectSteps(pattern, distances, images);
  let best: { counts: Triple; score: number } | undefined;
  for (let a = 1; a <= images; a++) {
    for (let b = 1; images % a === 0 && a * b <= images; b++) {
      if (images % (a * b) !== 0) continue;
      const counts: Triple = [a, b, images / (a * b)], A = fitLattice(steps, counts);
      if (!A) continue;
      // Axes without images can be placed anywhere: prefer the lattice that lies along x, y, z.
      const score = AXES.reduce(
        (sum, d) => sum + (counts[d] > 1 ? Math.abs(A[d][d]) / Math.hypot(...A[d]) - 1 : 0),
        0,
      );
      if (!best || score > best.score) best = { counts, score };
    }
  }
  const counts = best?.counts;
  return counts && Array.from({ length: images }, (_, image) => cellOf(image, counts));
}
