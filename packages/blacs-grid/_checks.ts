/** Throws unless `value` is an integer from `least` to `most`. */
export function checkInteger(name: string, value: number, least: number, most = 2 ** 31 - 1): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`Cannot use ${value} as ${name}: give an integer from ${least} to ${most}`);
}
