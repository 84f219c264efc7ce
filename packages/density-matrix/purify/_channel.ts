import type { ProcessGrid } from "@fermikit/blacs-grid";
import type { MatrixName } from "@fermikit/pexsi";
import {
  add,
  addCsr,
  addToDiagonal,
  type BlockMatrix,
  checkCsr,
  csrEntry,
  type CsrMatrix,
  type CsrPattern,
  dot,
  norm,
  samePattern,
  unionPattern,
} from "@fermikit/sparse-dbcsr-csr";
import type { TruncatedAlgebra } from "./frame/algebra.ts";
import { Frame } from "./frame/frame.ts";
import { Tiling } from "./frame/tiling.ts";
import type { PurifyChannel } from "./problem.ts";
import type { Pencil } from "./projector/projectors.ts";

/** What is computed unless the caller chooses. */
export const DENSITY_MATRICES = ["density", "energyDensity", "freeEnergyDensity"] as const;

/** The root mean square of the levels up to which errors of a projector do not spoil its energy. */
const HIGH = 4;

/** The matrices of one channel, on the union of the patterns of H, S and the diagonal. */
export type ChannelMatrices = { readonly [Name in MatrixName]?: CsrMatrix };

/** A channel in blocks, whose Hamiltonian is H − origin · S. */
export interface BlockChannel extends Pencil {
  readonly pattern: CsrPattern;
}

/** The mean of H_ii / S_ii, which lies in the spectrum. */
export function meanSiteEnergy(channels: readonly PurifyChannel[]): number {
  let total = 0, count = 0;
  for (const { hamiltonian, overlap } of channels) {
    checkCsr(hamiltonian, "the Hamiltonian");
    if (overlap) checkCsr(overlap, "the overlap");
    for (let i = 0; i < hamiltonian.rows; i++, count++) {
      total += csrEntry(hamiltonian, i, i).re / (overlap ? csrEntry(overlap, i, i).re : 1);
    }
  }
  return total / count;
}

/** Puts the channels in blocks. One that has the overlap of the one before shares its frame. */
export function blockChannels(
  channels: readonly PurifyChannel[],
  context: { origin: number; grid: ProcessGrid; algebra: TruncatedAlgebra; tolerance: number },
): BlockChannel[] {
  const { origin, grid, algebra, tolerance } = context;
  const blocked: BlockChannel[] = [];
  for (const [c, { hamiltonian, overlap }] of channels.entries()) {
    const parts = overlap ? [hamiltonian, overlap] : [hamiltonian];
    const pattern = unionPattern(parts, { symmetric: true, diagonal: true });
    const shared = c > 0 && overlap === channels[c - 1].overlap &&
      samePattern(pattern, blocked[c - 1].pattern);
    const frame = shared
      ? blocked[c - 1].frame
      : new Frame(new Tiling(pattern, { grid, overlap }), { algebra, overlap, tolerance });
    const H = frame.tiling.operator(hamiltonian);
    blocked.push({ frame, pattern, hamiltonian: lowered(H, frame, origin) });
  }
  return blocked;
}

/** H − energy · S. */
function lowered(H: BlockMatrix, { overlap }: Frame, energy: number): BlockMatrix {
  return overlap ? add(H, overlap, { beta: -energy }) : addToDiagonal(H, -energy);
}

/**
 * tr(X F) within about `error` a level. What is left in an empty level counts by that level's height,
 * so where F is large X is squared first.
 */
export function occupiedEnergy(
  X: BlockMatrix,
  F: BlockMatrix,
  { algebra, error }: { algebra: TruncatedAlgebra; error: number },
): number {
  const height = norm(F) / Math.sqrt(F.rows);
  if (height <= HIGH) return dot(X, F).re;
  const options = { symmetry: "hermitian", error: error / height, keepPatternOf: F } as const;
  return dot(algebra.screenedProduct(X, X, options), F).re;
}

/** The density matrices of a channel, from its projector X. */
export function channelMatrices(
  { frame, hamiltonian, pattern }: BlockChannel,
  X: BlockMatrix,
  context: {
    wanted: readonly MatrixName[];
    origin: number;
    /** An energy among the occupied levels, from which the errors of their energies grow. */
    reference: number;
    chemicalPotential: number;
    spinDegeneracy: number;
    error: number;
  },
): ChannelMatrices {
  const [density, energyDensity, freeEnergyDensity] = DENSITY_MATRICES.map((name) =>
    context.wanted.includes(name)
  );
  const { origin, reference, chemicalPotential, spinDegeneracy: g, error } = context;
  if (!density && !energyDensity && !freeEnergyDensity) return {};
  const energies = energyDensity || freeEnergyDensity;
  // The shifted Hamiltonian has a block wherever H, S or the diagonal has an entry.
  const P = frame.density(X, error, energies ? undefined : hamiltonian),
    sample = frame.tiling.sampler(pattern);
  const first = sample(P, g);
  if (!energies) return { density: first };

  // P (H − reference · S) P = Σ (ε − reference) c c†
  const H = lowered(hamiltonian, frame, reference - origin);
  const allowed = error * Math.min(1, norm(hamiltonian, "max"));
  const HP = frame.algebra.screenedProduct(H, P, { error: allowed });
  const second = sample(
    frame.algebra.screenedProduct(P, HP, {
      symmetry: "hermitian",
      error: allowed,
      keepPatternOf: hamiltonian,
    }),
    g,
  );
  const about = (zero: number): CsrMatrix => addCsr(second, first, { beta: reference - zero });
  return {
    ...density && { density: first },
    ...energyDensity && { energyDensity: about(0) },
    ...freeEnergyDensity && { freeEnergyDensity: about(chemicalPotential) },
  };
}
