const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

function nextPrime(least: number): number {
  for (let candidate = Math.max(least, 3);; candidate++) {
    let divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor++;
    if (divisor * divisor > candidate) return candidate;
  }
}

/**
 * The hash (k·p) mod n. A prime n keeps keys with a stride of 2ᵏ apart, and p ≈ φ·n, with the
 * golden ratio φ, spreads consecutive keys evenly.
 */
export class ModularHash {
  /** The number of slots n, below 2³⁰. */
  readonly slots: number;
  /** The prime p > n. */
  readonly prime: number;
  // k·p ≡ high · highFactor + low · lowFactor (mod n)
  readonly #lowFactor: number;
  readonly #highFactor: number;
  readonly #ratios: Float64Array;

  constructor(leastSlots: number) {
    const n = this.slots = nextPrime(leastSlots);
    this.prime = nextPrime(Math.ceil(GOLDEN_RATIO * n));
    this.#lowFactor = this.prime % n | 0;
    this.#highFactor = Number((BigInt(this.prime) << 32n) % BigInt(n)) | 0;
    this.#ratios = Float64Array.of(this.#highFactor / n, this.#lowFactor / n);
  }

  /**
   * The first slot to try for a key. The quotient by n is right to ±1 in floating point, so the
   * remainder fits 32 bits and wrapping integer arithmetic gives it exactly.
   */
  home(high: number, low: number): number {
    const n = this.slots;
    const quotient = Math.floor(high * this.#ratios[0] + (low >>> 0) * this.#ratios[1]);
    const product = Math.imul(high, this.#highFactor) + Math.imul(low, this.#lowFactor) | 0;
    const remainder = product - Math.imul(quotient, n) | 0;
    return remainder < 0 ? remainder + n : remainder >= n ? remainder - n : remainder;
  }
}
