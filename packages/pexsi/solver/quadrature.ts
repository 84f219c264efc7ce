import type { Complex } from "@fermikit/kernels";
import { Expansion } from "../poles/expansion.ts";
import type { FitTarget } from "../poles/target.ts";
import type { Resolvents } from "../ranks/resolvents.ts";
import type { LevelFunction } from "../statistics/fermi.ts";
import type { Session } from "./session.ts";

/** Sums over the spectrum, and weights, at any μ near the window of the poles. */
export class Quadrature {
  readonly expansion: Expansion;

  constructor(
    readonly session: Session,
    readonly resolvents: Resolvents,
    target: FitTarget,
    poles: readonly Complex[],
  ) {
    this.expansion = new Expansion(session.system.kernels, target, poles);
  }

  /** The weights of g · f(ε). */
  weights(f: LevelFunction, chemicalPotential: number): Complex[] {
    const ensemble = { chemicalPotential, kT: this.expansion.target.kT };
    const { spinDegeneracy } = this.session.system;
    return this.expansion.weights((energy) => spinDegeneracy * f(energy, ensemble));
  }

  /** g · weight · Σ f(ε) for each channel. */
  byChannel(f: LevelFunction, mu: number): number[] {
    const { channels } = this.session.system;
    return this.resolvents.sums(this.weights(f, mu)).map((sum, c) => channels[c].weight * sum);
  }

  /** Their total. */
  sum(f: LevelFunction, mu: number): number {
    return this.byChannel(f, mu).reduce((a, b) => a + b);
  }
}
