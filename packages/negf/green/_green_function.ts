// G = (zS − H − Σ)⁻¹ by block recursion from left to right. With A = zS − H − Σ, the device cut off
// after block i has the corner gᵢ = (Aᵢᵢ − Aᵢ,ᵢ₋₁ gᵢ₋₁ Aᵢ₋₁,ᵢ)⁻¹.

import { type Complex, type Kernels, subview, type View } from "@fermikit/kernels";
import type { Device } from "../device/device.ts";
import { Algebra } from "./_algebra.ts";
import { type BlockRow, blockRow } from "./_block_row.ts";
import { decimate, type Surface } from "./_decimation.ts";

/** 0 for the left lead, 1 for the right one. */
export type Side = 0 | 1;
export const SIDES: readonly Side[] = [0, 1];

/** Rounding errors grow with the square of a self-energy, and in proportion to a block's gᵢ. */
const SURFACE_GROWTH = 1e5, BLOCK_GROWTH = 1e8;

/** One block of the elimination. */
interface Step {
  /** Aᵢ,ᵢ₋₁. */
  readonly lower: View;
  /** B ↦ gᵢ B. */
  readonly solve: (B: View) => View;
  /** gᵢ Aᵢ,ᵢ₊₁. */
  readonly upper: View;
}

/** The Green's function of a device at one energy above the real axis. */
export class GreenFunction {
  readonly device: Device;
  readonly algebra: Algebra;
  readonly surfaces: readonly Surface[];
  /** Whether the energy is so near a level of a lead or of a part met so far that digits are lost. */
  nearlySingular: boolean;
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
    let column: View | undefined, last: Step | undefined;
    for (last of this.#eliminate()) column = this.#advance(last, column);
    const right = last!.solve(this.#source(1));
    return { across: this.#outerRows(1, column!), right: this.#outerRows(1, right) };
  }

  /** The columns of G that belong to an outer layer, block by block. */
  columns(side: Side): View[] {
    const columns: View[] = [], uppers: View[] = [];
    for (const step of this.#eliminate()) {
      const block = uppers.push(step.upper) - 1;
      if (side === 0) columns[block] = this.#advance(step, columns[block - 1]);
      else if (block === this.#last) columns[block] = step.solve(this.#source(1));
    }
    for (let block = this.#last - 1; block >= 0; block--) {
      columns[block] = side === 0
        ? this.algebra.plusProduct(columns[block], uppers[block], columns[block + 1], -1)
        : this.algebra.product(uppers[block], columns[block + 1], -1);
    }
    return columns;
  }

  /** The three middle block diagonals of G, which cover the device's pattern. */
  blockRows(): BlockRow[] {
    const { algebra } = this, steps = [...this.#eliminate()];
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

  *#eliminate(): Generator<Step> {
    const { algebra, device } = this, { kernels } = algebra;
    for (let block = 0, previous: View | undefined; block <= this.#last; block++) {
      const [lower, pivot, coupling] = blockRow(algebra, device, block, algebra.energy, -1);
      for (const side of SIDES) {
        if (block !== side * this.#last) continue;
        const corner = outerCorner(side, pivot, device.layerSize);
        kernels.add("none", -1, this.surfaces[side].selfEnergy, 1, corner);
      }
      if (previous) kernels.gemm("none", "none", -1, lower, previous, 1, pivot);
      const solve = algebra.solver(pivot), upper = previous = solve(coupling);
      if (kernels.norm(upper) > BLOCK_GROWTH) this.nearlySingular = true;
      yield { lower, solve, upper };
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

  #outerRows(side: Side, A: View): View {
    return outerRows(side, A, this.device.layerSize);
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
