import { ConvergenceError } from "../convergence_error.ts";
import { type Interval, middle } from "../poles/target.ts";
import { sections } from "../search/_next_shifts.ts";
import { encloseSpectrum } from "../search/enclose.ts";
import { guessBounds, type Session, widthOf } from "../solver/session.ts";
import type { BandEdges, LevelCounts, SpectralRange } from "./types.ts";

/** The inertia counts of all channels at the given shifts. */
export function countLevels({ source, system }: Session, shifts: readonly number[]): LevelCounts {
  const counts = source.countChannels(shifts);
  const nudges = counts.map((row) => row.reduce((most, { nudge }) => Math.max(most, nudge), 0));
  const flagged = shifts.flatMap((shift, s) =>
    nudges[s] > 0
      ? [`A level lies within ${nudges[s].toExponential(0)} of shift ${shift} and is not counted`]
      : []
  );
  return {
    shifts: Float64Array.from(shifts),
    counts: Float64Array.from(counts, (row) => source.weigh(row)),
    byChannel: system.channels.map((_, c) => Int32Array.from(counts, (row) => row[c].count)),
    onLevel: nudges.map((nudge) => nudge > 0),
    notes: [...source.notes, ...flagged],
  };
}

/** Cuts cells that each hold a wanted level, as long as they are wide, and gives their middles. */
function bisect(session: Session, cells: () => Interval[], given?: number): number[] {
  const { counter, source } = session;
  const tolerance = given ?? 1e-6 * widthOf(session);
  source.countChannels([]);
  for (;;) {
    const finite = cells().filter(([a, b]) => Number.isFinite(b - a));
    const wide = finite.filter(([a, b], k) =>
      b - a > tolerance && finite.findIndex(([other]) => other === a) === k
    );
    if (wide.length === 0 || !counter.count(sections(wide, source.slots))) break;
  }
  const error = Math.max(0, ...cells().map(([a, b]) => b - a).filter(Number.isFinite)) / 2 +
    counter.blur / 2;
  // Counts blur with the distance from zero, which the default must allow for.
  const allowed = given ?? Math.max(tolerance, 1e-6 * Math.max(...session.extremes.map(Math.abs)));
  if (error <= allowed) return cells().map(middle);
  throw new ConvergenceError(
    `Cannot locate a level within ${allowed}: counts are blurred by ${error.toExponential(1)}, ` +
      `raise the tolerance`,
  );
}

/** The cells of the highest level with electrons and of the lowest with room. */
function edgeCells({ counter: { staircase } }: Session, electrons: number): Interval[] {
  const [{ shift: from }, { shift: to }] = staircase.around(electrons);
  const inner = staircase.plateau(electrons)?.inner ?? [to, from];
  return [[from, inner[0]], [inner[1], to]];
}

/** The lowest and highest level, by bisection. */
export function spectralRange(session: Session, tolerance?: number): SpectralRange {
  encloseSpectrum(session.counter, guessBounds(session));
  const cells = () => [edgeCells(session, 0)[1], edgeCells(session, session.system.capacity)[0]];
  const [lowest, highest] = bisect(session, cells, tolerance);
  return { lowest, highest, radius: Math.max(Math.abs(lowest), Math.abs(highest)) };
}

/** The levels next to the Fermi level, by bisection. */
export function bandEdges(session: Session, electrons: number, tolerance?: number): BandEdges {
  encloseSpectrum(session.counter, guessBounds(session), { room: electrons });
  const [top, bottom] = bisect(session, () => edgeCells(session, electrons), tolerance);
  return {
    highestOccupied: top,
    lowestUnoccupied: bottom,
    gap: bottom - top,
    inertiaCounts: session.counter.taken.length,
  };
}
