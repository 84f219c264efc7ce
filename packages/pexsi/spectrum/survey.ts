import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import { indefiniteOverlapError } from "../checks/overlap_verdict.ts";
import { isDistributed, localPart } from "../checks/system.ts";
import type { Interval } from "../poles/target.ts";
import { agreed } from "../ranks/pole_groups.ts";
import type { Channel, PexsiMatrix } from "../types.ts";
import { dot, extremeLevel, type Probe } from "./_rayleigh.ts";
import { RowShare } from "./_row_share.ts";

/** What a few products with vectors reveal about a channel. */
export interface Survey {
  /** Estimates of the lowest and highest level, from inside. */
  readonly extremes: Interval;
  /** Proven bounds from Gershgorin's circles if S is diagonal, else infinite. */
  readonly circles: Interval;
  /** The mean of H(i,i) / S(i,i), which follows a rigid shift of the levels. */
  readonly meanLevel: number;
  readonly overlap: OverlapSurvey;
}

/** What they reveal about its overlap. */
export interface OverlapSurvey {
  readonly diagonal: Float64Array;
  /** A lower bound on its eigenvalues when scaled to a unit diagonal; negative says nothing. */
  readonly floor: number;
  /** Equal for equal overlaps. */
  readonly fingerprint: number;
}

/** The same irregular numbers in (−1, 1) every time. */
function noise(length: number, seed: number): Float64Array {
  const x = new Float64Array(length);
  for (let i = 0, state = seed; i < length; i++) {
    state = Math.imul(state, 1664525) + 1013904223 | 0;
    x[i] = (Math.imul(state ^ state >>> 15, 0x2c1b3c6d) + 0.5) / 2 ** 31;
  }
  return x;
}

/** y = D x, for real vectors or interleaved complex ones. */
function scaleRows(D: Float64Array, x: Float64Array, y: Float64Array): void {
  const shift = x.length / D.length - 1;
  for (let i = 0; i < x.length; i++) y[i] = D[i >> shift] * x[i];
}

/** y†(A x) = (A y)† x fails for irregular x and y unless A is Hermitian. */
function checkHermitian(name: string, p: Probe, q: Probe, product: "Hx" | "Sx"): void {
  const defect = Math.abs(dot(q.x, p[product]) - dot(p.x, q[product]));
  const scale = Math.sqrt(dot(p[product], p[product]));
  if (defect <= 1e-9 * scale) return;
  throw new RangeError(
    `Cannot use the ${name}: it is not Hermitian, give both triangles or take its hermitianPart`,
  );
}

/** The diagonal of S, which must be positive, and what Gershgorin's circles say. */
export function surveyOverlap(S: RowShare): Omit<OverlapSurvey, "fingerprint"> {
  const diagonal = S.diagonal();
  const row = diagonal.findIndex((value) => !(value > 0));
  if (row >= 0) throw indefiniteOverlapError(`diagonal entry ${row} is ${diagonal[row]}`);
  const radii = S.radii(diagonal.map((value) => 1 / Math.sqrt(value)));
  return { diagonal, floor: 1 - radii.reduce((a, b) => Math.max(a, b)) };
}

function surveyChannel(channel: Channel<PexsiMatrix>, communicator: Communicator): Survey {
  const { hamiltonian, overlap } = channel;
  const size = localPart(hamiltonian).columns;
  const H = new RowShare(hamiltonian, communicator);
  const S = overlap && new RowShare(overlap, communicator);
  const { diagonal, floor } = S
    ? surveyOverlap(S)
    : { diagonal: new Float64Array(size).fill(1), floor: 1 };
  const inverseDiagonal = diagonal.map((value) => 1 / value);
  const levels = H.diagonal().map((value, i) => value * inverseDiagonal[i]);

  let circles: Interval = [-Infinity, Infinity];
  if (floor === 1) {
    const radii = H.radii(inverseDiagonal.map(Math.sqrt));
    circles = [
      levels.reduce((least, level, i) => Math.min(least, level - radii[i]), Infinity),
      levels.reduce((most, level, i) => Math.max(most, level + radii[i]), -Infinity),
    ];
  }

  const isComplex = [hamiltonian, overlap].some((A) => A && localPart(A).scalar === "complex");
  const length = isComplex ? 2 * size : size;
  const multiply = ({ x, Hx, Sx }: Probe) => {
    H.multiply(x, Hx);
    if (S && floor < 1) S.multiply(x, Sx);
    else scaleRows(diagonal, x, Sx);
  };
  const [p, q, direction] = [1, 2, 3].map((seed) => (
    { x: noise(length, seed), Hx: new Float64Array(length), Sx: new Float64Array(length) }
  ));
  [p, q].forEach(multiply);
  checkHermitian("Hamiltonian", p, q, "Hx");
  checkHermitian("overlap", p, q, "Sx");
  const fingerprint = dot(q.x, p.Sx);
  const lowest = extremeLevel(p, 1, { multiply, inverseDiagonal, direction });
  const highest = extremeLevel(q, -1, { multiply, inverseDiagonal, direction });
  return {
    extremes: [
      levels.reduce((a, b) => Math.min(a, b), lowest),
      levels.reduce((a, b) => Math.max(a, b), highest),
    ],
    circles,
    meanLevel: levels.reduce((a, b) => a + b) / size,
    overlap: { diagonal, floor, fingerprint },
  };
}

/** Surveys all channels: many small ones each on one rank, a few large ones by rows. */
export function survey(channels: readonly Channel<PexsiMatrix>[], world: Communicator): Survey[] {
  if (channels.length < 2 * world.size || isDistributed(channels[0].hamiltonian)) {
    return channels.map((channel) => surveyChannel(channel, world));
  }
  const mine = agreed(world, () =>
    channels
      .filter((_, c) => c % world.size === world.rank)
      .map((channel) => surveyChannel(channel, serialCommunicator())));
  const byRank = world.allGatherValue(mine);
  return channels.map((_, c) => byRank[c % world.size][Math.floor(c / world.size)]);
}
