// G = (zS − H − Σ)⁻¹ by block recursion from left to right. With A = zS − H − Σ, the device cut off
// after block i has the corner gᵢ = (Aᵢᵢ − Aᵢ,ᵢ₋₁ gᵢ₋₁ Aᵢ₋₁,ᵢ)⁻¹.

import { type Complex, type Kernels, subview, type View } from "@fermikit/kernels";
import type { Device } from "../device/device.ts";
import { Algebra } from "./_algebra.ts";
import { type BlockRow, blockRow } from "./_block_row.ts";
import { decimate, type Surface } from "./_decimation.ts";
import { pivotedBlockRows, pivotedSolve, type Tridiagonal } from "./_pivoted_recursion.ts";

/** 0 for the left lead, 1 for the right one. */
export type Side = 0 | 1;
export const SIDES: readonly Side[] = [0, 1];

/** Past this growth of a self-energy, rounding errors reach 1e-11 of the hopping. */
const SURFACE_GROWTH = 1e5;
/** Factors by which rounding errors may grow before the pivoted recursion takes over. */
const CORNER_LOSS = 1e6, INTERIOR_LOSS = 1e7;

/** One block of the elimination. */
interface Step {
  /** Aᵢ,ᵢ₋₁. */
  readonly lower: View;
  /** B ↦ gᵢ B. */
  readonly solve: (B: View) => View;
  /** gᵢ Aᵢ,ᵢ₊₁. */
  readonly upper: View;
  /** Its norm. */
  readonly growth: number;
}

/** The Green's function of a device at one energy above the real axis. */
export class GreenFunction {
  readonly device: Device;
  readonly algebra: Algebra;
  readonly surfaces: readonly Surface[];
  /** Whether the energy is so near a level of a lead's surface that digits are lost. */
  readonly nearlySingular: boolean;
  readonly #last: number;

  constructor(device: Device, kernels: Kernels, energy: Complex) {
    this.device = device;
    this.algebra = new Algebra(kernels, energy);
    const [left, right] = device.leads, surface = decimate(this.algebra, left);
    this.surfaces = [surface, right === left ? surface : decimate(this.algebra, right)];
    this.#last = device.blocks.starts.length - 2;
    this.nearlySingular = this.surfaces.some(({ growth }) => growth > SURFACE_GROWTH);
  }

  /** Γ = i (Σ − Σ†). */
  broadening(side: Side): View {
    return this.algebra.spectral(this.surfaces[side].selfEnergy);
  }

  /** G from the left outer layer to the right one, and within the right one. It keeps no blocks. */
  corners(): { across: View; right: View } {
    let across: View | undefined, last: Step | undefined, growth = 0;
    for (last of this.#eliminate()) {
      across = this.#advance(last, across);
      growth = Math.max(growth, last.growth);
    }
    const columns = growth > CORNER_LOSS
      ? SIDES.map((side) => this.#pivotedColumns(side)[this.#last])
      : [across!, last!.solve(this.#source(1))];
    const [fromLeft, right] = columns.map((A) => outerRows(1, A, this.device.layerSize));
    return { across: fromLeft, right };
  }

  /** The columns of G that belong to an outer layer, block by block. */
  columns(side: Side): View[] {
    const steps = this.#stableSteps(), columns: View[] = [];
    if (!steps) return this.#pivotedColumns(side);
    if (side === 1) columns[this.#last] = steps[this.#last].solve(this.#source(1));
    else steps.forEach((step, block) => columns[block] = this.#advance(step, columns[block - 1]));
    for (let block = this.#last - 1; block >= 0; block--) {
      columns[block] = side === 0
        ? this.algebra.plusProduct(columns[block], steps[block].upper, columns[block + 1], -1)
        : this.algebra.product(steps[block].upper, columns[block + 1], -1);
    }
    return columns;
  }

  /** The three middle block diagonals of G, which cover the device's pattern. */
  blockRows(): BlockRow[] {
    const { algebra } = this, steps = this.#stableSteps();
    if (!steps) return pivotedBlockRows(algebra, this.#matrix());
    const rows = steps.map(() => [] as View[]);
    for (let block = this.#last, next: Step | undefined; block >= 0; block--) {
      const step = steps.pop()!, g = step.solve(this.algebra.identity(step.upper.rows));
      rows[block] = [step.lower, g, step.upper];
      if (next) {
        const below = rows[block + 1], L = algebra.product(next.lower, g);
        const upper = rows[block][2] = algebra.product(step.upper, below[1], -1);
        rows[block][1] = algebra.plusProduct(g, upper, L, -1);
        below[0] = algebra.product(below[1], L, -1);
      }
      next = step;
    }
    return rows as readonly View[][] as unknown as BlockRow[];
  }

  /** The part of the first or last of some blocks that lies in the outer layer, in both indices. */
  outerCorner(side: Side, blockAt: (block: number) => View): View {
    return outerCorner(side, blockAt(side * this.#last), this.device.layerSize);
  }

  /** A block row of zS − H − Σ. */
  #rowAt(block: number): BlockRow {
    const { algebra, device } = this, row = blockRow(algebra, device, block, algebra.energy, -1);
    for (const side of SIDES) {
      if (block !== side * this.#last) continue;
      const corner = outerCorner(side, row[1], device.layerSize);
      algebra.kernels.add("none", -1, this.surfaces[side].selfEnergy, 1, corner);
    }
    return row;
  }

  #matrix(): Tridiagonal {
    return { count: this.#last + 1, rowAt: (block) => this.#rowAt(block) };
  }

  #pivotedColumns(side: Side): View[] {
    const ends = SIDES.map((end) => this.algebra.scaled(Number(end === side), this.#source(end)));
    return pivotedSolve(this.algebra, this.#matrix(), ends);
  }

  /** All steps, unless going back through them would lose too many digits. */
  #stableSteps(): Step[] | undefined {
    const steps: Step[] = [];
    for (const step of this.#eliminate()) {
      const before = (steps.at(-1) ?? this.surfaces[0]).growth;
      if (step.growth ** 2 * Math.max(1, before) > INTERIOR_LOSS) return undefined;
      steps.push(step);
    }
    return steps;
  }

  *#eliminate(): Generator<Step> {
    const { algebra } = this, { kernels } = algebra;
    for (let block = 0, previous: View | undefined; block <= this.#last; block++) {
      const [lower, pivot, coupling] = this.#rowAt(block);
      if (previous) kernels.gemm("none", "none", -1, lower, previous, 1, pivot);
      const solve = algebra.solver(pivot), upper = previous = solve(coupling);
      yield { lower, solve, upper, growth: kernels.norm(upper) };
    }
  }

  /** The left layer's columns of the device cut off after this block, from the block before. */
  #advance({ lower, solve }: Step, previous: View | undefined): View {
    return solve(previous ? this.algebra.product(lower, previous, -1) : this.#source(0));
  }

  /** The outer layer's columns of the identity, within its block. */
  #source(side: Side): View {
    const { layerSize, blocks: { starts } } = this.device, block = side * this.#last;
    const rows = starts[block + 1] - starts[block];
    return this.algebra.identity(rows, layerSize, side * (rows - layerSize));
  }
}

/** The rows of the first or last block that lie in the outer layer. */
export function outerRows(side: Side, A: View, layerSize: number): View {
  return subview(A, side * (A.rows - layerSize), 0, layerSize, A.columns);
}

/** The same for rows and columns. */
export function outerCorner(side: Side, A: View, layerSize: number): View {
  const first = side * (A.rows - layerSize);
  return subview(A, first, first, layerSize, layerSize);
}
