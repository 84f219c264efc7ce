// Loops over contiguous runs of numbers. Positions and counts are in numbers, not entries.
// Unrolling, and 32-bit arithmetic that needs no overflow checks, make them twice as fast.

/** From this length on, a bulk copy pays for the subarray that it needs. */
const LONG_RUN = 64;

const INDEX_LIMIT = 2 ** 31 - 1;

/** y = x. */
export function copyRun(
  count: number,
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
): void {
  if (count <= 0) return;
  if (count >= LONG_RUN || i + j + count > INDEX_LIMIT) return y.set(x.subarray(i, i + count), j);
  const end = (i + count) | 0, last = (end - 7) | 0;
  for (i |= 0, j |= 0; i < last; i = (i + 8) | 0, j = (j + 8) | 0) {
    y[j] = x[i];
    y[(j + 1) | 0] = x[(i + 1) | 0];
    y[(j + 2) | 0] = x[(i + 2) | 0];
    y[(j + 3) | 0] = x[(i + 3) | 0];
    y[(j + 4) | 0] = x[(i + 4) | 0];
    y[(j + 5) | 0] = x[(i + 5) | 0];
    y[(j + 6) | 0] = x[(i + 6) | 0];
    y[(j + 7) | 0] = x[(i + 7) | 0];
  }
  for (; i < end; i = (i + 1) | 0, j = (j + 1) | 0) y[j] = x[i];
}

/** y += x. */
export function addRun(
  count: number,
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
): void {
  if (i + j + count > INDEX_LIMIT) {
    for (let k = 0; k < count; k++) y[j + k] += x[i + k];
    return;
  }
  const end = (i + count) | 0, last = (end - 7) | 0;
  for (i |= 0, j |= 0; i < last; i = (i + 8) | 0, j = (j + 8) | 0) {
    y[j] += x[i];
    y[(j + 1) | 0] += x[(i + 1) | 0];
    y[(j + 2) | 0] += x[(i + 2) | 0];
    y[(j + 3) | 0] += x[(i + 3) | 0];
    y[(j + 4) | 0] += x[(i + 4) | 0];
    y[(j + 5) | 0] += x[(i + 5) | 0];
    y[(j + 6) | 0] += x[(i + 6) | 0];
    y[(j + 7) | 0] += x[(i + 7) | 0];
  }
  for (; i < end; i = (i + 1) | 0, j = (j + 1) | 0) y[j] += x[i];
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
