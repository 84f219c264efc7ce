import type { Complex } from "@fermikit/kernels";

const MAX_SWEEPS = 60;

/**
 * All zeros of σ(x) = constant + Σ [r / (x − z) + r̄ / (x − z̄)], by Aberth's iteration from the
 * poles. Unlike the eigenvalues of a companion matrix, they come out with a small error relative
 * to their own height, over any range of scales.
 */
export function rationalZeros(
  poles: readonly Complex[],
  residues: readonly Complex[],
  constant: number,
): Complex[] {
  const n = 2 * poles.length;
  const withConjugates = (list: readonly Complex[]) =>
    Float64Array.from(list.flatMap(({ re, im }) => [re, im, re, -im]));
  const [z, r] = [withConjugates(poles), withConjugates(residues)];
  // The start is not symmetric, so that a conjugate pair can split into two real zeros.
  const x = z.map((value, i) => value + Math.abs(z[i | 1]) * (i % 4 === 0 ? 0.02 : 0.01));
  const isSettled = new Uint8Array(n);

  for (let sweep = 0; sweep < MAX_SWEEPS && isSettled.includes(0); sweep++) {
    for (let k = 0; k < n; k++) {
      if (!isSettled[k]) isSettled[k] = improveZero(x, k, z, r, constant) ? 1 : 0;
    }
  }
  return Array.from({ length: n }, (_, k) => ({ re: x[2 * k], im: x[2 * k + 1] }));
}

/** x(k) −= 1 / (σ′/σ + Σ 1/(x − z) − Σ 1/(x − other zeros)). Says whether it has settled. */
function improveZero(x: Float64Array, k: number, z: Float64Array, r: Float64Array, c: number) {
  const xr = x[2 * k], xi = x[2 * k + 1];
  let sr = c, si = 0, dr = 0, di = 0, qr = 0, qi = 0;
  for (let j = 0; j < z.length; j += 2) {
    let ur = xr - z[j], ui = z[j + 1] - xi;
    const norm = 1 / (ur * ur + ui * ui);
    ur *= norm;
    ui *= norm;
    const tr = r[j] * ur - r[j + 1] * ui, ti = r[j] * ui + r[j + 1] * ur;
    sr += tr;
    si += ti;
    dr -= tr * ur - ti * ui;
    di -= tr * ui + ti * ur;
    qr += ur;
    qi += ui;
    if (j === 2 * k) continue;
    const vr = xr - x[j], vi = x[j + 1] - xi, squared = vr * vr + vi * vi;
    qr -= vr / squared;
    qi -= vi / squared;
  }
  const size = sr * sr + si * si;
  qr += (dr * sr + di * si) / size;
  qi += (di * sr - dr * si) / size;
  const norm = qr * qr + qi * qi;
  if (!(norm > 0 && norm < Infinity)) return true;
  x[2 * k] -= qr / norm;
  x[2 * k + 1] += qi / norm;
  return norm * z[2 * k + 1] ** 2 > 1e12;
}
