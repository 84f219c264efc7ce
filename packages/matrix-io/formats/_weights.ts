import type { ReadOptions } from "../types.ts";
import type { Failing } from "./_format.ts";

/** The weights of `count` k-points, scaled to add up to 1. `where` tells where else they are found. */
export function weightsOf(
  file: Failing,
  count: number,
  given: ReadOptions["weights"],
  where: string,
): number[] {
  if (given === undefined && count > 1) {
    throw file.fail(
      `the weights of the ${count} k-points are not recorded, ${where}, ` +
        `or pass --weights equal or --weights W1,W2,…`,
    );
  }
  const weights = given === undefined || given === "equal"
    ? new Array<number>(count).fill(1)
    : given;
  const sum = weights.reduce((a, b) => a + b, 0);
  if (weights.length !== count || !weights.every((weight) => weight > 0) || !Number.isFinite(sum)) {
    throw file.fail(`there are ${count} k-points, so --weights needs ${count} positive numbers`);
  }
  return weights.map((weight) => weight / sum);
}
