// Arithmetic on the entries that a rank holds.

import { type Complex, type Scalar, scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { Entries } from "../layout/_entries.ts";
import { pick } from "../matrices/_routing.ts";
import type { PackedMatrix, WeightedMatrix } from "../types.ts";
import type { Problem } from "./_problem.ts";

/** Refuses a packed matrix of another pencil, or of the wrong scalar. */
export function checkPacked(matrix: PackedMatrix, entries: Entries, scalar = matrix.scalar): void {
  const length = scalarWidth(scalar) * entries.sources.length;
  if (matrix.scalar === scalar && matrix.values.length === length) return;
  throw new RangeError(
    `Cannot use a packed ${matrix.scalar} matrix of ${matrix.values.length} numbers: ` +
      `pass a ${scalar} one of ${length}, as this pencil makes them`,
  );
}

/** tr(G H) and tr(G S). Collective. */
export function tracesOf(problem: Problem, matrix: PackedMatrix): [Complex, Complex] {
  const { plan, entries, scalar } = problem, { diagonal, bothTriangles } = entries;
  checkPacked(matrix, entries);
  // tr(G A) = Σ G(i,j) A(j,i), where a Hermitian A has A(j,i) = conj A(i,j).
  const hermitian = problem.symmetry === "hermitian";
  const G = hermitian ? matrix : plan.transpose(matrix, entries);
  const onDiagonal = restrict(G, diagonal);
  const sums = new Float64Array([problem.hamiltonian, problem.overlap].flatMap((values) => {
    if (!values) {
      return dot(
        onDiagonal,
        { scalar: "real", values: new Float64Array(diagonal.length).fill(1) },
        false,
      );
    }
    const all = dot(G, { scalar, values }, hermitian);
    if (bothTriangles) return all;
    const once = dot(onDiagonal, restrict({ scalar, values }, diagonal), hermitian);
    return all.map((sum, part) => 2 * sum - once[part]);
  }));
  plan.communicator.allReduce(sums, "sum");
  return [{ re: sums[0], im: sums[1] }, { re: sums[2], im: sums[3] }];
}

/** Adds (X + X†) / 2 to `sum`, where X is the sum of the terms. Collective. */
export function addHermitianPart(
  { plan, entries, scalar }: Problem,
  terms: readonly WeightedMatrix[],
  sum: PackedMatrix,
): void {
  checkPacked(sum, entries, scalar);
  for (const { matrix } of terms) checkPacked(matrix, entries);
  const { values } = sum;
  if (!entries.bothTriangles) {
    for (const { weight, matrix } of terms) {
      addPart(values, scalar, 0, weight.re, -weight.im, matrix);
    }
    return;
  }
  const X = { scalar, values: largeArray(Float64Array, values.length) };
  for (const { weight, matrix } of terms) {
    addPart(X.values, scalar, 0, weight.re, -weight.im, matrix);
    if (scalar === "complex") addPart(X.values, scalar, 1, weight.im, weight.re, matrix);
  }
  const mirrored = plan.transpose(X, entries).values, imaginary = scalarWidth(scalar) - 1;
  for (let p = 0; p < values.length; p++) {
    values[p] += (X.values[p] + (p & imaginary ? -mirrored[p] : mirrored[p])) / 2;
  }
}

/** Adds a·Re G + b·Im G to the real (0) or imaginary (1) parts of the sum. */
function addPart(
  sum: Float64Array,
  scalar: Scalar,
  part: number,
  a: number,
  b: number,
  G: PackedMatrix,
) {
  const step = scalarWidth(scalar), { values } = G;
  if (G.scalar === "real") {
    for (let e = 0, p = part; e < values.length; e++, p += step) sum[p] += a * values[e];
  } else {
    for (let e = 0, p = part; e < values.length; e += 2, p += step) {
      sum[p] += a * values[e] + b * values[e + 1];
    }
  }
}

function restrict({ scalar, values }: PackedMatrix, entries: Int32Array): PackedMatrix {
  return { scalar, values: pick(values, entries, scalarWidth(scalar)) };
}

/** Terms are summed in blocks of this many, which keeps the rounding error of long sums small. */
const BLOCK = 1024;

/** Σ G·A or Σ G·conj A, as real and imaginary part. */
function dot(G: PackedMatrix, A: PackedMatrix, conjugate: boolean): number[] {
  const count = G.values.length / scalarWidth(G.scalar), sums = new Float64Array(2);
  for (let start = 0; start < count; start += BLOCK) {
    addProducts(sums, G, A, start, Math.min(start + BLOCK, count), conjugate ? -1 : 1);
  }
  return [...sums];
}

function addProducts(
  sums: Float64Array,
  G: PackedMatrix,
  A: PackedMatrix,
  start: number,
  end: number,
  sign: number,
): void {
  const g = G.values,
    a = A.values,
    complexG = G.scalar === "complex",
    complexA = A.scalar === "complex";
  let re = 0, im = 0;
  for (let e = start; e < end; e++) {
    const gRe = g[complexG ? 2 * e : e], gIm = complexG ? g[2 * e + 1] : 0;
    const aRe = a[complexA ? 2 * e : e], aIm = complexA ? sign * a[2 * e + 1] : 0;
    re += gRe * aRe - gIm * aIm;
    im += gRe * aIm + gIm * aRe;
  }
  sums[0] += re;
  sums[1] += im;
}
