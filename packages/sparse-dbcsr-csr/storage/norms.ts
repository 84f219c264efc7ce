import type { BlockStorage, BlockValues } from "./storage.ts";

/** The Euclidean norm of a run of numbers, safe from overflow and underflow. */
export function euclideanNorm(values: BlockValues, start = 0, end: number = values.length): number {
  let a = 0, b = 0, c = 0, d = 0, k = start;
  for (; k + 3 < end; k += 4) {
    const w = values[k], x = values[k + 1], y = values[k + 2], z = values[k + 3];
    a += w * w, b += x * x, c += y * y, d += z * z;
  }
  for (; k < end; k++) a += values[k] * values[k];
  const sum = a + b + c + d;
  return sum > 1e-280 && sum < Infinity ? Math.sqrt(sum) : scaledNorm(values, start, end);
}

function scaledNorm(values: BlockValues, start: number, end: number): number {
  let largest = 0, sum = 0;
  for (let k = start; k < end; k++) largest = Math.max(largest, Math.abs(values[k]));
  if (!(largest > 0 && largest < Infinity)) return largest;
  for (let k = start; k < end; k++) sum += (values[k] / largest) ** 2;
  return largest * Math.sqrt(sum);
}

/** The Frobenius norm of each packed block. */
export function blockNorms({ offsets, values }: BlockStorage): Float64Array {
  const norms = new Float64Array(offsets.length - 1);
  for (let b = 0; b < norms.length; b++) {
    norms[b] = euclideanNorm(values, offsets[b], offsets[b + 1]);
  }
  return norms;
}
