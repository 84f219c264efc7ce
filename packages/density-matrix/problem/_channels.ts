// Every kind of model as one list of eigenproblems, which is all that the methods see.

import { sampleSystem, type Triple } from "@fermikit/matrix-io";
import {
  checkCsr,
  type CsrMatrix,
  type CsrPattern,
  hermitianDefect,
  hermitianPart,
  unionPattern,
} from "@fermikit/sparse-dbcsr-csr/csr";
import type { KPointMatrices, Model } from "./problem.ts";

/** One spin at one k-point. */
export interface Channel {
  readonly hamiltonian: CsrMatrix;
  readonly overlap?: CsrMatrix;
  readonly weight: number;
  readonly kPoint: number;
  readonly k?: Triple;
  readonly spin?: "up" | "down";
}

/** Eigenproblems of one size. A level holds spinDegeneracy × weight electrons. */
export interface Channels {
  readonly size: number;
  /** By k-point, with spin up before spin down. */
  readonly channels: readonly Channel[];
  readonly spinDegeneracy: number;
}

/** The channels of a model, and what its files say besides. */
export interface ExpandedModel extends Channels {
  readonly electrons?: number;
  readonly kT?: number;
  readonly atomOffsets?: Int32Array;
  /** Whether each k also stands for −k. */
  readonly timeReversal: boolean;
  readonly notes: readonly string[];
}

/** Lists a model's channels. With `splitSpin`, one paired Hamiltonian serves both spins. */
export function expandModel(model: Model, splitSpin = false): ExpandedModel {
  const { points, spinor, ...facts } = pointsOf(model);
  const total = points.reduce((sum, { weight }) => weight > 0 ? sum + weight : NaN, 0);
  if (!(Math.abs(total - 1) < 1e-9)) {
    throw new RangeError(
      `Cannot use k-points whose weights add up to ${total}: give positive weights with sum 1`,
    );
  }
  const collinear = splitSpin || points.some((point) => point.spinDown);
  if (spinor && collinear) {
    throw new RangeError(
      "Cannot split spinors into up and down: leave out the moment and the spin-down Hamiltonian",
    );
  }
  if (new Set(points.map((point) => !point.spinDown)).size > 1) {
    throw new RangeError("Cannot use spin down at only some k-points: give it at all or at none");
  }
  const channels = points.flatMap(
    ({ hamiltonian, spinDown, overlap, weight, k }, kPoint): Channel[] => {
      const shared = { overlap, weight, kPoint, k };
      if (!collinear) return [{ ...shared, hamiltonian }];
      return [
        { ...shared, hamiltonian, spin: "up" },
        { ...shared, hamiltonian: spinDown ?? hamiltonian, spin: "down" },
      ];
    },
  );
  return {
    ...facts,
    size: channels[0].hamiltonian?.rows,
    channels,
    spinDegeneracy: spinor || collinear ? 1 : 2,
  };
}

interface Points extends Omit<ExpandedModel, keyof Channels> {
  readonly points: readonly (KPointMatrices & { k?: Triple })[];
  readonly spinor?: boolean;
}

function pointsOf(model: Model): Points {
  if (!("system" in model)) {
    const points = "kPoints" in model ? model.kPoints : [{ ...model, weight: 1 }];
    return { points, spinor: model.spinor, timeReversal: false, notes: [] };
  }
  const { system, supercell, kmesh } = model;
  const { points, electrons, atomOffsets, timeReversal, notes } = sampleSystem(system, {
    supercell,
    kmesh,
  });
  return {
    points: points.map(({ hamiltonians: [hamiltonian, spinDown], ...rest }) => ({
      ...rest,
      hamiltonian,
      spinDown,
    })),
    spinor: system.spin === "spinor",
    kT: system.kT,
    electrons,
    atomOffsets,
    timeReversal,
    notes: [...new Set([...system.notes, ...notes])],
  };
}

/** Checks every matrix, and takes the Hermitian part of those that narrowly miss being so. */
export function checkModel(model: ExpandedModel): ExpandedModel {
  const { size, channels } = model, checked = new Map<CsrMatrix, CsrMatrix>();
  let worst = { defect: 0, name: "" };
  const check = (matrix: CsrMatrix, name: string): CsrMatrix => {
    if (checked.has(matrix)) return checked.get(matrix)!;
    checkCsr(matrix, name);
    if (matrix.rows !== size || matrix.columns !== size || size === 0) {
      throw new RangeError(
        `Cannot use ${name}, which is ${matrix.rows}×${matrix.columns}: ` +
          `all matrices must be square, not empty, and of one order (${size})`,
      );
    }
    const { defect, largest } = tolerableDefect(matrix, name);
    // Most files miss by their last digits, which deserves no note.
    if (defect > Math.max(worst.defect, 1e-10 * largest)) worst = { defect, name };
    checked.set(matrix, defect > 1e-14 * largest ? hermitianPart(matrix) : matrix);
    return checked.get(matrix)!;
  };
  const hermitian = channels.map((channel): Channel => {
    const place = channels.at(-1)!.kPoint > 0 ? ` at k-point ${channel.kPoint + 1}` : "";
    const spin = channel.spin ? `spin-${channel.spin} ` : "";
    return {
      ...channel,
      hamiltonian: check(channel.hamiltonian, `the ${spin}Hamiltonian${place}`),
      overlap: channel.overlap && check(channel.overlap, `the overlap${place}`),
    };
  });
  const notes = worst.defect === 0 ? [] : [
    `Symmetrised ${worst.name}, which missed being Hermitian by ${worst.defect.toExponential(1)}`,
  ];
  return { ...model, channels: hermitian, notes: [...model.notes, ...notes] };
}

/** The largest |A − A†| and |A|. Throws if the first is more than printing or screening explain. */
function tolerableDefect(matrix: CsrMatrix, name: string): { defect: number; largest: number } {
  const { defect, row, column, largest } = hermitianDefect(matrix);
  // Large entries, such as core levels, excuse single precision but no more.
  if (defect <= Math.max(2e-7 * largest, Math.min(1e-4 * largest, 1e-3))) {
    return { defect, largest };
  }
  throw new RangeError(
    `Cannot use ${name}: it is not Hermitian, entry (${row + 1}, ${column + 1}) counted from 1 ` +
      `misses its mirror image by ${defect.toExponential(1)}, check the program that wrote it`,
  );
}

/** Where results live: the union of the channels' patterns, symmetric and with the diagonal. */
export function patternOf(channels: readonly Channel[]): CsrPattern {
  const matrices = channels.flatMap(({ hamiltonian, overlap }) =>
    overlap ? [hamiltonian, overlap] : [hamiltonian]
  );
  return unionPattern(matrices, { symmetric: true, diagonal: true });
}
