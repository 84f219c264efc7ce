const REMEDY = 'use the method "pexsi" or "diagonalize"';

/** The levels have no gap where the electrons end, or none that the temperature leaves intact. */
export class NoGapError extends Error {
  /** `"NoGapError"`. */
  override readonly name: string = "NoGapError";
  /** The gap is no wider than this. Around a fixed μ, twice the distance to the nearest level. */
  readonly gap: number;
  /** The temperature, as an energy. */
  readonly kT: number;

  /** States the cause, and names the methods that work unless given another remedy. */
  constructor(cause: string, details: { gap: number; kT: number; remedy?: string }) {
    super(`Cannot purify: ${cause}, ${details.remedy ?? REMEDY}`);
    this.gap = details.gap;
    this.kT = details.kT;
  }
}

/** Purification ended without reaching the accuracy that was asked for. */
export class PurificationError extends Error {
  /** `"PurificationError"`. */
  override readonly name: string = "PurificationError";
  /** The squarings that were done. */
  readonly steps: number;

  /** States the cause, and names the methods that work unless given another remedy. */
  constructor(cause: string, details: { steps: number; remedy?: string }) {
    super(`Cannot purify: ${cause}, ${details.remedy ?? REMEDY}`);
    this.steps = details.steps;
  }
}

/** A number for a message. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(3)));
}
