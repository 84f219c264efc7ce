// Products with powers of ten to 100 bits, as sums of two doubles (Dekker's product).

/** The largest |e| of 10ᵉ for which no partial product overflows or goes subnormal. */
export const MAX_POWER = 280;

/** The powers that a double holds exactly. */
export const EXACT_POWERS: Float64Array = Float64Array.from({ length: 23 }, (_, e) => +`1e${e}`);

/** 10ᵉ = high + low, at 2 (e + MAX_POWER); filled as they are needed. */
const POWERS = new Float64Array(4 * MAX_POWER + 2);

function computePower(e: number): void {
  const high = Number(`1e${e}`), exact = 10n ** BigInt(Math.abs(e));
  let low: number;
  if (e >= 0) low = Number(exact - BigInt(high));
  else {
    // high = M / 2ᵏ, so that low = (2ᵏ − M 10⁻ᵉ) / (10⁻ᵉ 2ᵏ).
    const k = 54 - Math.floor(Math.log2(high));
    const rest = (1n << BigInt(k)) - BigInt(high * 2 ** k) * exact;
    low = Number((rest << 80n) / exact) / 2 ** 80 / 2 ** k;
  }
  POWERS.set([high, low], 2 * (e + MAX_POWER));
}

/** Multiplies pair[0] + pair[1] by 10ᵉ in place. An array keeps the doubles out of the heap. */
export function scaleByPowerOfTen(pair: Float64Array, e: number): void {
  const at = 2 * (e + MAX_POWER);
  if (POWERS[at] === 0) computePower(e);
  const a = pair[0], b = POWERS[at], product = a * b;
  const aSplit = 134217729 * a, aHigh = aSplit - (aSplit - a), aLow = a - aHigh;
  const bSplit = 134217729 * b, bHigh = bSplit - (bSplit - b), bLow = b - bHigh;
  const error = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
  pair[0] = product;
  pair[1] = error + (a * POWERS[at + 1] + pair[1] * b);
}
