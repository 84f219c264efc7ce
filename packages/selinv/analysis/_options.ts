import type { AnalyzeOptions } from "./types.ts";

const METHODS = ["auto", "nested-dissection", "minimum-degree", "band", "natural"];

/** Refuses options that do not fit a pattern of this size. */
export function checkOptions(size: number, options: AnalyzeOptions): void {
  const { ordering = "auto", ranksPerPole = 1, maxWidth = Infinity, amalgamation = {} } = options;
  if (typeof ordering === "object") checkPermutation(ordering, size);
  else if (!METHODS.includes(ordering)) {
    throw new RangeError(
      `Cannot order by "${ordering}": use ${METHODS.join(", ")} or a permutation`,
    );
  }
  checkCount("ranksPerPole", ranksPerPole);
  if (maxWidth !== Infinity) checkCount("maxWidth", maxWidth);
  for (const [name, value] of Object.entries(amalgamation)) {
    if (value === undefined || value >= 0) continue;
    throw new RangeError(`Cannot merge supernodes with "${name}" = ${value}: pass 0 or more`);
  }
}

/** Refuses an option that is no positive integer. */
export function checkCount(name: string, value: number): void {
  if (Number.isInteger(value) && value >= 1) return;
  throw new RangeError(`Cannot analyze with "${name}" = ${value}: pass a positive integer`);
}

function checkPermutation(order: ArrayLike<number>, size: number): void {
  const refuse = (fault: string): RangeError =>
    new RangeError(`Cannot use the given ordering: ${fault}, list rows 0 to ${size - 1} once each`);
  if (order.length !== size) throw refuse(`it has ${order.length} entries`);
  const seen = new Uint8Array(size);
  for (let k = 0; k < size; k++) {
    if (typeof order[k] !== "number" || seen[order[k]] !== 0) {
      throw refuse(`entry ${k} is ${order[k]}`);
    }
    seen[order[k]] = 1;
  }
}
