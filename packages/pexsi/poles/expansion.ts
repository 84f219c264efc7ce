import type { Complex, Kernels, View } from "@fermikit/kernels";
import { dampedBasis, poleBasis, roundingAt, tabulate } from "./_basis.ts";
import { LeastSquares } from "./_least_squares.ts";
import { sampleEnergies } from "./_samples.ts";
import {
  distanceToLevels,
  type EnergyFunction,
  type FitTarget,
  promisedFunctions,
} from "./target.ts";

/** Samples per pole for the fit and for its check. The error has four extrema per pole. */
const FIT_SAMPLES = 10;
const CHECK_SAMPLES = 36;

/** A sampled extremum falls short of the true one by less than this factor. */
const SAMPLING_MARGIN = 1.04;

/** Fits functions as Re Σ w / (ε − z) with given poles z, wherever levels may lie. */
export class Expansion {
  readonly #kernels: Kernels;
  readonly #energies: Float64Array;
  readonly #fit: LeastSquares;
  #check?: { energies: Float64Array; basis: View };

  constructor(kernels: Kernels, readonly target: FitTarget, readonly poles: readonly Complex[]) {
    this.#kernels = kernels;
    this.#energies = sampleEnergies(target, poles, FIT_SAMPLES);
    this.#fit = new LeastSquares(kernels, dampedBasis(target, poles, this.#energies));
  }

  #coefficients(functions: readonly EnergyFunction[]): View {
    const rows = this.#energies.length + 2 * this.poles.length;
    return this.#fit.solve(tabulate(functions, this.#energies, rows));
  }

  /** The weight w of each pole. It is linear in the function. */
  weights(f: EnergyFunction): Complex[] {
    const { data } = this.#coefficients([f]);
    return this.poles.map((pole, j) => {
      const d = distanceToLevels(pole, this.target.intervals);
      return { re: d * data[2 * j], im: d * data[2 * j + 1] };
    });
  }

  /** The largest error of the promised functions at these chemical potentials. */
  error(chemicalPotentials: readonly number[]): number {
    return this.errorOf(chemicalPotentials.flatMap((mu) => promisedFunctions(this.target, mu)));
  }

  /**
   * The largest error of these functions, measured on a finer grid than the fit saw, with what
   * rounding in the inverses adds.
   */
  errorOf(functions: readonly EnergyFunction[]): number {
    const { target, poles } = this;
    if (!this.#check) {
      const energies = sampleEnergies(target, poles, CHECK_SAMPLES);
      this.#check = { energies, basis: poleBasis(target, poles, energies) };
    }
    const { energies, basis } = this.#check;
    const X = this.#coefficients(functions);
    const R = tabulate(functions, energies, energies.length);
    this.#kernels.gemm("none", "none", 1, basis, X, -1, R);

    const roundings = poles.map((pole) => roundingAt(target, pole));
    let worst = 0;
    for (let k = 0; k < functions.length; k++) {
      let [misfit, noise] = [0, 0];
      for (let i = 0; i < R.rows; i++) misfit = Math.max(misfit, Math.abs(R.data[i + k * R.rows]));
      for (let j = 0; j < X.rows; j++) noise += (roundings[j >> 1] * X.data[j + k * X.stride]) ** 2;
      worst = Math.max(worst, SAMPLING_MARGIN * misfit + Math.sqrt(noise));
    }
    return Number.isNaN(worst) ? Infinity : worst;
  }
}
