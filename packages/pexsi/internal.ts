/**
 * What the other methods of fermikit share with this one. Outside the compatibility promise.
 *
 * @module
 */
export { judgeLevelRounding } from "./checks/level_rounding.ts";
export { indefiniteOverlapError, judgeOverlapCondition } from "./checks/overlap_verdict.ts";
export {
  checkFilling,
  checkTolerance,
  DEFAULT_TOLERANCE,
  LEAST_TOLERANCE,
  type Occupancy,
} from "./checks/request.ts";
export {
  chemicalPotentialOfLevels,
  COUNT_ROUNDING,
  type Filling,
  type Levels,
} from "./statistics/chemical_potential.ts";
export {
  dOccupationDMu,
  dOccupationDT,
  type Ensemble,
  fermi,
  grandPotential,
  levelEntropy,
  occupation,
  softPlus,
} from "./statistics/fermi.ts";
export {
  type LevelSums,
  levelSums,
  sumOverLevels,
  zeroTemperatureEstimate,
} from "./statistics/level_sums.ts";
export { checkOverlap } from "./checks/overlap.ts";
export { estimateSolveCost, type SolveShape } from "./solver/estimate_cost.ts";
