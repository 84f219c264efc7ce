// Claims that hold for any matrix on any grid. Each draws its inputs from a seed.

import type { Communicator } from "@fermikit/blacs-grid";
import { ALGEBRA_PROPERTIES } from "./algebra_properties.ts";
import { allGrids, Cases } from "./cases.ts";
import { CONVERSION_PROPERTIES } from "./conversion_properties.ts";
import { PRODUCT_PROPERTIES } from "./product_properties.ts";
import { TRANSFORM_PROPERTIES } from "./transform_properties.ts";

export const PROPERTIES: Record<string, (cases: Cases) => void> = {
  ...TRANSFORM_PROPERTIES,
  ...ALGEBRA_PROPERTIES,
  ...PRODUCT_PROPERTIES,
  ...CONVERSION_PROPERTIES,
};

/** Checks every property with so many seeds, and returns the number of checks. */
export function checkAll(communicator: Communicator, seeds: number): number {
  const grids = allGrids(communicator);
  let checks = 0;
  for (const [claim, check] of Object.entries(PROPERTIES)) {
    for (let run = 0; run < seeds; run++) {
      const seed = 1000 * communicator.size + checks++;
      try {
        check(new Cases(grids, seed));
      } catch (error) {
        throw new Error(`With seed ${seed}, not true that ${claim}: ${(error as Error).stack}`);
      }
    }
  }
  return checks;
}
