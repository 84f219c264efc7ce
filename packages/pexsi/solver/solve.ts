import {
  checkCount,
  checkFilling,
  checkNumber,
  checkRange,
  checkTolerance,
  DEFAULT_TOLERANCE,
  type Occupancy,
} from "../checks/request.ts";
import { MAX_POLES } from "../poles/choose_poles.ts";
import { deliver } from "../ranks/deliver.ts";
import { Resolvents } from "../ranks/resolvents.ts";
import type { Narrowed } from "../search/narrow.ts";
import {
  dOccupationDT,
  grandPotential,
  type LevelFunction,
  occupation,
  occupiedEnergy,
} from "../statistics/fermi.ts";
import { sumsOver, zeroTemperatureEstimate } from "../statistics/level_sums.ts";
import type { MatrixName, PexsiMatrix, PexsiOptions, PexsiResult, SearchStep } from "../types.ts";
import { expand } from "./expand.ts";
import { type Experience, experienceOf, locatePotential, narrow, reportBracket } from "./locate.ts";
import type { Session } from "./session.ts";

const MATRIX_FUNCTIONS: Readonly<Record<MatrixName, LevelFunction>> = {
  density: occupation,
  energyDensity: occupiedEnergy,
  freeEnergyDensity: grandPotential,
  dDensityDT: dOccupationDT,
};

const DEFAULT_MATRICES: readonly MatrixName[] = ["density", "energyDensity", "freeEnergyDensity"];
const DEFAULT_SWEEPS = 12;

/** Refuses a solve that cannot be meant, before any work. */
export function checkSolve(
  occupancy: Occupancy,
  options: PexsiOptions & { capacity: number; ranks: number },
): void {
  const { root, ranks } = options;
  checkTolerance(options.tolerance ?? DEFAULT_TOLERANCE);
  checkFilling(occupancy, options.capacity);
  checkCount("poles", options.poles, MAX_POLES);
  checkCount("maxIterations", options.maxIterations);
  checkNumber("guess", options.guess, "finite");
  checkNumber("gap", options.gap, "nonnegative");
  checkRange("bracket", options.bracket);
  if (root !== undefined && !(Number.isInteger(root) && root >= 0 && root < ranks)) {
    throw new RangeError(`Cannot use root = ${root}: give a rank from 0 to ${ranks - 1}`);
  }
  const unknown = options.matrices?.find((name) => !Object.hasOwn(MATRIX_FUNCTIONS, name));
  if (unknown === undefined) return;
  throw new RangeError(
    `Cannot compute the matrix "${unknown}": ask for ${Object.keys(MATRIX_FUNCTIONS).join(", ")}`,
  );
}

/** Counts, fits, sweeps and combines. */
export function solveSession(
  session: Session,
  occupancy: Occupancy,
  options: PexsiOptions & { last?: Experience },
): { result: PexsiResult<PexsiMatrix>; experience: Experience } {
  const { system, source, counter } = session;
  const { electrons, chemicalPotential, kT } = occupancy;
  const { tolerance = DEFAULT_TOLERANCE, maxIterations = DEFAULT_SWEEPS, root, last } = options;
  const names = [...new Set(options.matrices ?? DEFAULT_MATRICES)];
  const matrices = names.map((name) => MATRIX_FUNCTIONS[name]);

  const search = { ...options, electrons, chemicalPotential, kT, tolerance };
  const history: SearchStep[] = [];
  const resolvents = new Resolvents(system, tolerance);
  let counted = 0;
  const sweepAt = (located: Narrowed) => {
    for (const { shift, below } of counter.taken.slice(counted)) {
      history.push({ stage: "inertia", chemicalPotential: shift, electrons: below });
    }
    counted = counter.taken.length;
    return expand(session, resolvents, { ...search, ...located, maxIterations, matrices, history });
  };

  const { expected, ...first } = locatePotential(session, search);
  source.countChannels([]);
  let located: Narrowed = first;
  const { mu, quadrature } = sweepAt(located) ?? sweepAt(located = narrow(session, search))!;

  const ensemble = { chemicalPotential: mu, kT };
  const { sums, weights, shares } = system.groups.once(() => ({
    sums: sumsOver((f) => quadrature.sum(f, mu), ensemble),
    weights: matrices.map((f) => quadrature.weights(f, mu)),
    shares: quadrature.byChannel(occupation, mu),
  }));
  const parts = resolvents.combine(weights);
  const channels = shares.map((electrons, c) => {
    const delivered = names
      .map((name, m) => [name, deliver(system, system.channels[c], { part: parts[c][m], root })])
      .filter(([, matrix]) => matrix !== undefined);
    parts[c] = [];
    return { electrons, ...Object.fromEntries(delivered) };
  });

  const notes = [...new Set(source.notes)];
  const { poles, inversions, forgotten } = resolvents;
  if (forgotten > 0) {
    notes.push(`The inverses did not all fit in memory: ${forgotten} were repeated`);
  }
  // Where N hardly depends on μ, the ratio of its derivatives is noise.
  const isMetallic = sums.dElectronsDMu * kT > 100 * tolerance * system.capacity;
  const result = {
    ...sums,
    chemicalPotential: mu,
    zeroTemperatureChemicalPotential: isMetallic
      ? zeroTemperatureEstimate({ ...ensemble, ...sums })
      : mu,
    channels,
    bracket: reportBracket(session, located.bracket, { electrons: sums.electrons, kT }),
    history,
    poles: poles.length,
    selectedInversions: inversions,
    inertiaCounts: counted,
    analyses: system.analyses,
    ranksPerPole: system.groups.ranksPerPole,
    backend: system.kernels.name,
    notes,
  };
  return { result, experience: experienceOf(session, { mu, kT, expected, last }) };
}
