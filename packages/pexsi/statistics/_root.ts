/**
 * The root of a rising function between two points, to `resolution` or the last digit, by false
 * position (Illinois) with bisection as a safeguard. Without a change of sign it is the nearer end.
 */
export function risingRoot(
  f: (x: number) => number,
  [lower, upper]: readonly [number, number],
  resolution = 0,
): number {
  let below = f(lower);
  if (below >= 0) return lower;
  let above = f(upper);
  if (above <= 0) return upper;

  let lastSide = 0;
  let earlierWidth = upper - lower;
  for (let step = 1; step <= 400; step++) {
    const width = upper - lower;
    if (width <= resolution + Number.EPSILON * Math.abs(lower)) break;
    let x = lower + width * below / (below - above);
    const isSlow = step % 4 === 0 && width > earlierWidth / 4;
    if (isSlow || !(x > lower && x < upper)) x = lower + width / 2;
    if (step % 4 === 0) earlierWidth = width;

    const value = f(x);
    if (value === 0) return x;
    if (value < 0) {
      [lower, below] = [x, value];
      if (lastSide < 0) above /= 2;
    } else {
      [upper, above] = [x, value];
      if (lastSide > 0) below /= 2;
    }
    lastSide = Math.sign(value);
  }
  return (lower + upper) / 2;
}
