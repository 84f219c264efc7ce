import { assertEquals, assertThrows } from "@std/assert";
import { ConvergenceError } from "../convergence_error.ts";
import { fermi } from "../statistics/fermi.ts";
import { judgeLevelRounding } from "./level_rounding.ts";

Deno.test("rounding of levels matters with a huge level or overlap, unless there is a gap", () => {
  const kT = 1e-3, occupation = (energy: number) => fermi(energy / kT);
  const judge = (energies: number[], condition = 1) =>
    judgeLevelRounding([{ energies, weight: 2 }], { occupation, kT, condition, tolerance: 1e-10 });
  assertEquals(judge([-1, 0, 1]), []);
  assertEquals(judge([-1, 1, 1e5]), []);
  assertEquals(judge([-1, 0, 1], 1e5).length, 1);
  assertThrows(() => judge([-1, 0, 1e5]), ConvergenceError, "rounding of the levels");
});
