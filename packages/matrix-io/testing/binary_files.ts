// Binary files as other programs lay them out, made without the package's writers.

import { zipSync } from "fflate";
import { CELLS, type Entry, entryAt, HOME, range } from "./models.ts";

export const ints = (...values: number[]): Uint8Array =>
  new Uint8Array(Int32Array.from(values).buffer);
export const longs = (...values: number[]): Uint8Array =>
  new Uint8Array(BigInt64Array.from(values, BigInt).buffer);
export const floats = (...values: number[]): Uint8Array =>
  new Uint8Array(Float32Array.from(values).buffer);
export const doubles = (...values: number[]): Uint8Array =>
  new Uint8Array(Float64Array.from(values).buffer);

export function join(...parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

function record(...parts: Uint8Array[]): Uint8Array {
  const payload = join(...parts);
  return join(ints(payload.length), payload, ints(payload.length));
}

export function isComplex(entries: readonly Entry[]): boolean {
  return entries.some(({ im }) => im !== 0);
}

export function valuesOf(entries: readonly Entry[], complex = isComplex(entries)): number[] {
  return entries.flatMap(({ re, im }) => complex ? [re, im] : [re]);
}

/** Compressed columns, from 1. */
export function byColumn(
  entries: readonly Entry[],
  size: number,
): Record<"pointers" | "rows" | "values", number[]> {
  const sorted = entries.toSorted((a, b) => a.j - b.j || a.i - b.i);
  const pointers = range(size + 1).map((column) =>
    1 + entries.filter(({ j }) => j < column).length
  );
  return { pointers, rows: sorted.map(({ i }) => i + 1), values: valuesOf(sorted) };
}

export function elsiFile(entries: readonly Entry[], size: number, words = longs): Uint8Array {
  const { pointers, rows, values } = byColumn(entries, size), unset = -910910;
  const header = [
    170915,
    unset,
    +isComplex(entries),
    size,
    6,
    entries.length,
    ...range(10).fill(unset),
  ];
  return join(words(...header, ...pointers.slice(0, -1)), ints(...rows), doubles(...values));
}

export function pexsiFile(entries: readonly Entry[], size: number): Uint8Array {
  const { pointers, rows, values } = byColumn(entries, size), count = entries.length;
  return join(ints(size, count, size + 1, ...pointers, count, ...rows, count), doubles(...values));
}

export function cp2kRecords(entries: readonly Entry[], reals = doubles): Uint8Array {
  const complex = isComplex(entries);
  return join(
    ...entries.map((entry) =>
      record(ints(entry.i + 1, entry.j + 1), reals(...valuesOf([entry], complex)))
    ),
  );
}

export function npyFile(
  type: string,
  shape: number[],
  data: Uint8Array,
  fortran = false,
): Uint8Array {
  const tuple = shape.map((n) => `${n},`).join(" ");
  const text = `{'descr': '${type}', 'fortran_order': ${
    fortran ? "True" : "False"
  }, 'shape': (${tuple}), }\n`;
  const start = `\x93NUMPY\x01\x00${String.fromCharCode(text.length, 0)}${text}`;
  return join(Uint8Array.from(start, (character) => character.charCodeAt(0)), data);
}

export function denseNpy(entries: readonly Entry[], size: number, fortran = false): Uint8Array {
  const all = range(size).flatMap((a) =>
    range(size).map((b) => fortran ? entryAt(entries, b, a) : entryAt(entries, a, b))
  );
  return npyFile(
    isComplex(entries) ? "<c16" : "<f8",
    [size, size],
    doubles(...valuesOf(all)),
    fortran,
  );
}

export function zipFile(members: Record<string, Uint8Array>, level: 0 | 6 = 6): Uint8Array {
  return zipSync(members, { level, mtime: new Date(2020, 0, 1) });
}

/** The members of SciPy's archive of a CSC matrix. */
export function cscMembers(entries: readonly Entry[], size: number): Record<string, Uint8Array> {
  const { pointers, rows, values } = byColumn(entries, size);
  return {
    "indices.npy": npyFile("<i8", [rows.length], longs(...rows.map((i) => i - 1))),
    "indptr.npy": npyFile("<i4", [size + 1], ints(...pointers.map((p) => p - 1))),
    "format.npy": npyFile("|S3", [], new TextEncoder().encode("csc")),
    "shape.npy": npyFile("<i8", [2], longs(size, size)),
    "data.npy": npyFile(isComplex(entries) ? "<c16" : "<f8", [rows.length], doubles(...values)),
  };
}

/**
 * A SIESTA file of three orbitals on two atoms, with 4 electrons, kT = 1/512 and the Fermi level
 * −1/4. Each spin component is given by its real entries; the pattern is full.
 */
export function siestaFile(
  version: "hsx0" | "hsx1" | "hsx2" | "tshs",
  components: readonly Entry[][],
  overlap: readonly Entry[],
  cells = CELLS,
): Uint8Array {
  const n = 3, total = n * cells.length, spins = components.length, orbitals = range(n);
  // Backwards, since SIESTA's rows are not sorted.
  const columns = range(total).reverse(), cellOf = (c: number) => cells[Math.floor(c / n)] ?? HOME;
  const reals = version === "hsx0" || version === "hsx2" ? floats : doubles;
  const rowsOf = (entries: readonly Entry[]): Uint8Array[] =>
    orbitals.map((i) =>
      record(reals(...columns.map((c) => entryAt(entries, i, c % n, cellOf(c)).re)))
    );
  const pattern = [
    record(ints(total, total, total)),
    ...orbitals.map(() => record(ints(...columns.map((c) => c + 1)))),
  ];
  const [H, S] = [components.flatMap(rowsOf), rowsOf(overlap)];
  const counts = cells.length === 1 ? [1, 1, 1] : [3, 3, 1];
  const lattice = doubles(4, 1, 0, -1, 5, 0, 0, 0, 20), positions = doubles(0, 0, 0, 1, 1, 0.5);
  const mesh = record(ints(6, 0, 0, 0, 4, 0, 0, 0, 1), doubles(0, 0, 0)),
    filling = [-0.25, 4, 1 / 512];

  if (version === "tshs") {
    const sizes = record(ints(2, n, total, spins, n * total));
    const head = [
      record(ints(1)),
      sizes,
      record(ints(...counts)),
      record(lattice, positions),
      record(ints(0, 0, 0)),
    ];
    const run = [mesh, record(doubles(...filling)), record(ints(0, 0)), record(ints(0, 2, 3))];
    return join(...head, ...run, ...pattern, ...S, ...H, record(ints(...cells.flat())));
  }
  if (version === "hsx0") {
    const distance = (i: number, c: number): number[] => {
      const [x, y] = cellOf(c), step = +(c % n === 2) - +(i === 2);
      return [4 * x - y + step, x + 5 * y + step, step / 2];
    };
    const gamma = cells.length === 1,
      map = gamma ? [] : [record(ints(...range(total).map((c) => c % n + 1)))];
    const distances = gamma
      ? []
      : orbitals.map((i) => record(floats(...columns.flatMap((c) => distance(i, c)))));
    const head = [record(ints(n, total, spins, n * total)), record(ints(+gamma)), ...map];
    return join(
      ...head,
      ...pattern,
      ...H,
      ...S,
      record(doubles(...filling.slice(1))),
      ...distances,
    );
  }
  const head = [record(ints(version === "hsx1" ? 1 : 2)), record(ints(+(reals === doubles)))];
  const geometry = [
    record(lattice, doubles(...filling)),
    record(ints(...cells.flat()), positions, ints(1, 1, 2, 3)),
  ];
  const species = [record(new Uint8Array(32)), record(ints(1, 0, 1))];
  const sizes = record(ints(2, n, spins, 1, ...counts));
  return join(
    ...head,
    sizes,
    ...geometry,
    ...species,
    ...version === "hsx2" ? [mesh] : [],
    ...pattern,
    ...H,
    ...S,
  );
}
