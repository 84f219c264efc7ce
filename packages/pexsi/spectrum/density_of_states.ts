import { DEFAULT_TOLERANCE } from "../checks/request.ts";
import { deliver } from "../ranks/deliver.ts";
import { Resolvents } from "../ranks/resolvents.ts";
import { encloseSpectrum } from "../search/enclose.ts";
import { guessBounds, type Session } from "../solver/session.ts";
import type { PexsiMatrix } from "../types.ts";
import type { Dos, DosOptions, Ldos, LdosOptions } from "./types.ts";

const DEFAULT_POINTS = 200;

/** The default range around levels that all but coincide, relative to their energy. */
const LEAST_RANGE = 0.1;

/** g Σ weight · Im tr(G S) / π at each pole: the levels as Lorentzians. */
function lorentzians({ system }: Session, { traces }: Resolvents): number[] {
  return traces.map((ofPole) =>
    system.spinDegeneracy / Math.PI *
    ofPole.reduce((sum, { im }, c) => sum + system.channels[c].weight * im, 0)
  );
}

/** A histogram of the levels from inertia counts, or their broadened density from inversions. */
export function densityOfStates(session: Session, options: DosOptions): Dos {
  const { counter, source, system } = session;
  const { points = DEFAULT_POINTS, broadening = 0 } = options;
  let { range } = options;
  if (!range) {
    encloseSpectrum(counter, guessBounds(session));
    const [lowest, highest] = counter.staircase.bounds;
    const least = LEAST_RANGE * Math.abs(lowest);
    const margin = Math.max(3 * broadening, highest - lowest < 1e-4 * least ? least / 2 : 0);
    range = [lowest - margin, highest + margin];
  }
  const step = (range[1] - range[0]) / (points - 1);
  const at = (k: number) => range[0] + (range[1] - range[0]) * (k / (points - 1));
  const energies = new Float64Array(points).map((_, k) => at(k));

  if (broadening === 0) {
    const counts = source.count(Array.from({ length: points + 1 }, (_, k) => at(k - 0.5)));
    const dos = energies.map((_, k) => Math.max(0, counts[k + 1].below - counts[k].below) / step);
    return { energies, dos, notes: source.notes };
  }
  source.countChannels([]);
  const resolvents = new Resolvents(system, DEFAULT_TOLERANCE);
  resolvents.sweep(Array.from(energies, (re) => ({ re, im: broadening })));
  return {
    energies,
    dos: Float64Array.from(lorentzians(session, resolvents)),
    notes: source.notes,
  };
}

/** The spectral function of each channel at one energy. */
export function localDensityOfStates(session: Session, options: LdosOptions): Ldos<PexsiMatrix> {
  const { source, system } = session;
  source.countChannels([]);
  const resolvents = new Resolvents(system, DEFAULT_TOLERANCE);
  // (G − G†) / 2πi is the Hermitian part of −i G / π.
  const weights = [[{ re: 0, im: -1 / Math.PI }]];
  resolvents.sweep([{ re: options.energy, im: options.broadening }], { weights });
  const matrices = resolvents.combine(weights)
    .map(([part], c) => deliver(system, system.channels[c], { part })!);
  return { dos: lorentzians(session, resolvents)[0], matrices, notes: source.notes };
}
