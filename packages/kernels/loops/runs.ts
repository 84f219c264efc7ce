// Loops over contiguous runs of numbers. Positions and counts are in numbers, not entries.

/** From this length on, a bulk copy pays for the subarray that it needs. */
const LONG_RUN = 64;

/** y = x. */
export function copyRun(
  count: number,
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
): void {
  if (count >= LONG_RUN) return y.set(new Float64Array(x.buffer, x.byteOffset + 8 * i, count), j);
  const end = i + count;
  for (; i + 3 < end; i += 4, j += 4) {
    y[j] = x[i];
    y[j + 1] = x[i + 1];
    y[j + 2] = x[i + 2];
    y[j + 3] = x[i + 3];
  }
  while (i < end) y[j++] = x[i++];
}

/** y += x. */
export function addRun(
  count: number,
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
): void {
  const end = i + count;
  for (; i + 3 < end; i += 4, j += 4) {
    y[j] += x[i];
    y[j + 1] += x[i + 1];
    y[j + 2] += x[i + 2];
    y[j + 3] += x[i + 3];
  }
  while (i < end) y[j++] += x[i++];
}

/** y = (re + i im) y. A zero factor clears y, and a real one also suits real entries. */
export function scaleRun(count: number, re: number, im: number, y: Float64Array, j: number): void {
  const end = j + count;
  if (im !== 0) {
    for (; j < end; j += 2) {
      const yr = y[j], yi = y[j + 1];
      y[j] = re * yr - im * yi;
      y[j + 1] = re * yi + im * yr;
    }
  } else if (re !== 0) {
    for (; j < end; j++) y[j] *= re;
  } else if (count >= LONG_RUN) {
    y.fill(0, j, end);
  } else {
    for (; j < end; j++) y[j] = 0;
  }
}
