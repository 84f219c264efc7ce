import type { Complex } from "@fermikit/kernels";

/** A Green's function that cannot be found at some energy. */
export class TransportError extends Error {
  /** The name of the class. */
  override readonly name = "TransportError";
  /** The energy, with its broadening as the imaginary part. */
  readonly energy: Complex;

  /** `cause` says what broke down. */
  constructor(energy: Complex, cause: string) {
    super(
      `Cannot find the Green's function at ${energy.re} + ${energy.im}i: ${cause}, ` +
        `raise the broadening or move the energy`,
    );
    this.energy = energy;
  }
}
