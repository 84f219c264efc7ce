import { COUNT_ROUNDING } from "../statistics/chemical_potential.ts";

/** The error allowed in each level's occupation unless the caller says otherwise. */
export const DEFAULT_TOLERANCE = 1e-8;

/** The tolerance below which rounding decides the error. */
export const LEAST_TOLERANCE = 1e-12;

/** Refuses a tolerance that no method can keep, or that promises nothing. */
export function checkTolerance(tolerance: number): void {
  if (!(tolerance >= LEAST_TOLERANCE)) {
    throw new RangeError(
      `Cannot reach tolerance ${tolerance}: the least possible in double precision is ` +
        `${LEAST_TOLERANCE}, ask for that or more`,
    );
  }
  if (!(tolerance < 1)) {
    throw new RangeError(
      `Cannot use tolerance ${tolerance}: it bounds the error of an occupation, give less than 1`,
    );
  }
}

/** What fixes the occupations: a temperature, and the electrons or the chemical potential. */
export interface Occupancy {
  /** The temperature as an energy in the Hamiltonian's unit. 0 needs a gap. */
  readonly kT: number;
  /** The electrons in all channels together. Give this or `chemicalPotential`. */
  readonly electrons?: number;
  /** A fixed μ. Give this or `electrons`. */
  readonly chemicalPotential?: number;
}

/** Refuses a temperature, μ or number of electrons that a basis of this capacity cannot have. */
export function checkFilling(occupancy: Occupancy, capacity: number): void {
  const { electrons, chemicalPotential, kT } = occupancy;
  if (!(Number.isFinite(kT) && kT >= 0)) {
    throw new RangeError(`Cannot solve at kT = ${kT}: give a finite temperature of 0 or more`);
  }
  if ((electrons === undefined) === (chemicalPotential === undefined)) {
    throw new RangeError(
      `Cannot fill the levels: give either "electrons" or "chemicalPotential", ` +
        `not ${electrons === undefined ? "neither" : "both"}`,
    );
  }
  if (electrons === undefined) {
    if (Number.isFinite(chemicalPotential)) return;
    throw new RangeError(
      `Cannot solve at chemical potential ${chemicalPotential}: give a finite energy`,
    );
  }
  if (!(Number.isFinite(electrons) && electrons >= 0)) {
    throw new RangeError(`Cannot place ${electrons} electrons: give from 0 to ${capacity}`);
  }
  if (electrons > capacity * (1 + COUNT_ROUNDING)) {
    throw new RangeError(
      `Cannot place ${electrons} electrons: the basis holds ${capacity}, ` +
        `check the spin degeneracy or enlarge the basis`,
    );
  }
}

/** Refuses an option that is given but is no whole number from 1 to `limit`. */
export function checkCount(name: string, value: number | undefined, limit = Infinity): void {
  if (value === undefined || Number.isInteger(value) && value >= 1 && value <= limit) return;
  const range = limit === Infinity ? "of 1 or more" : `from 1 to ${limit}`;
  throw new RangeError(`Cannot use ${name} = ${value}: give a whole number ${range}`);
}

/** Refuses an option that is given but is not a finite number of the kind named. */
export function checkNumber(
  name: string,
  value: number | undefined,
  kind: "finite" | "positive" | "nonnegative",
): void {
  if (value === undefined) return;
  const hasSign = kind === "finite" || (kind === "positive" ? value > 0 : value >= 0);
  if (Number.isFinite(value) && hasSign) return;
  throw new RangeError(`Cannot use ${name} = ${value}: give a ${kind} number`);
}

/** Refuses an option that is given but is not two finite energies in rising order. */
export function checkRange(name: string, range: readonly [number, number] | undefined): void {
  if (range === undefined || Number.isFinite(range[1] - range[0]) && range[0] < range[1]) return;
  throw new RangeError(
    `Cannot use ${name} ${range[0]} to ${range[1]}: give two finite energies, the lower first`,
  );
}
