/** Writes out the symmetric or Hermitian matrix whose lower triangle, or its conjugate, is given. */
export function mirror(
  complex: bool, size: i32, from: usize, down: i32, across: i32, to: usize, hermitian: bool,
  conjugate: bool,
): void {
  const entry = complex ? 16 : 8, stride = size * entry;
  const below = f64x2(1, conjugate ? -1 : 1), above = f64x2(1, conjugate != hermitian ? -1 : 1);
  for (let j = 0; j < size; j++, from += down + across, to += entry + stride) {
    const end = to + (size - j) * entry;
    for (let a = from, b = to, c = to; b != end; a += down, b += entry, c += stride) {
      if (complex) {
        const z = v128.load(a);
        v128.store(c, f64x2.mul(z, above));
        v128.store(b, f64x2.mul(z, below));
      } else {
        const x = load<f64>(a);
        store<f64>(c, x);
        store<f64>(b, x);
      }
    }
    if (complex && hermitian) store<f64>(to, 0, 8);
  }
}
