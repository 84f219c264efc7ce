import type { Complex } from "@fermikit/kernels";
import {
  csrFromDense,
  csrFromTriplets,
  csrIdentity,
  type CsrMatrix,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import type { PurifyChannel } from "../problem.ts";

export function diagonalMatrix(...values: number[]): CsrMatrix {
  return { ...csrIdentity(values.length), values: Float64Array.from(values) };
}

/** Sites in a row, whose bonds take the hoppings in turn. */
export function chain(
  size: number,
  hoppings: readonly number[],
  { onSite = 0, closed = false } = {},
): CsrMatrix {
  const bonds = Array.from({ length: closed ? size : size - 1 }, (_, i) => i);
  const sites = Array.from({ length: size }, (_, i) => i);
  return csrFromTriplets({
    rows: size,
    columns: size,
    rowIndices: Int32Array.from([...bonds, ...sites]),
    columnIndices: Int32Array.from([...bonds.map((i) => (i + 1) % size), ...sites]),
    values: Float64Array.from([
      ...bonds.map((i) => hoppings[i % hoppings.length]),
      ...sites.map(() => onSite),
    ]),
  }, { mirror: "symmetric" });
}

/** A disordered chain with unnormalized functions, in which every third site lies below a gap. */
export function randomInsulator(
  size: number,
  seed: number,
  complex = false,
): Required<Omit<PurifyChannel, "weight">> {
  const random = seededRandom(seed);
  const norms = Array.from({ length: size }, () => 1.5 + random());
  const banded = (diagonal: (i: number) => number, coupling: number) => {
    const rows = norms.map(() => norms.map((): number | Complex => 0));
    for (let i = 0; i < size; i++) {
      rows[i][i] = diagonal(i) * norms[i] ** 2;
      for (let j = Math.max(0, i - 2); j < i; j++) {
        const [re, im] = [random(), random()].map((value) =>
          value * coupling * norms[i] * norms[j]
        );
        [rows[i][j], rows[j][i]] = complex ? [{ re, im }, { re, im: -im }] : [re, re];
      }
    }
    return csrFromDense(rows);
  };
  return {
    hamiltonian: banded((i) => (i % 3 === 0 ? -1 : 1) + 0.2 * random(), 0.12),
    overlap: banded(() => 1, 0.12),
  };
}
