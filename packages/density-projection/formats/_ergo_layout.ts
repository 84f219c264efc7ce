// The layout of Ergo's density files: a header, a record for each shell, and one or two matrices.

import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Shell } from "../basis/shell.ts";

/** The contents of Ergo's `density.bin`. Its `overlap.bin` holds S in the same way. */
export interface ErgoDensity {
  /** The basis. */
  readonly shells: readonly Shell[];
  /** The total density, or that of each spin. Real and symmetric. */
  readonly densities: readonly CsrMatrix[];
}

/** How a file holds its matrices: every entry, the upper triangle, or indices and values. */
export type ErgoStorage = "full" | "triangle" | "triplets";

/** The storage kinds, which the header counts from 1. */
export const STORAGE_KINDS: readonly ErgoStorage[] = ["full", "triangle", "triplets"];
export const VERSION = 10002;
export const HEADER_BYTES = 48;
export const MAX_PRIMITIVES = 20;
/** Files are held in one array. */
export const MAX_FILE_BYTES = 2 ** 32;

/** Where the fields of a shell record start, counted in reals. */
export const REAL_FIELDS = {
  coefficients: 0,
  exponents: 20,
  sizes: 40,
  center: 61,
  end: 64,
} as const;
/** The 32-bit integers that follow them, and then one of padding. */
export const INTEGER_FIELDS = {
  primitives: 0,
  angularMomentum: 1,
  id: 2,
  functions: 3,
  first: 4,
} as const;

export function recordBytes(realBytes: number): number {
  return Math.ceil((REAL_FIELDS.end * realBytes + 24) / realBytes) * realBytes;
}

/** The number of values in a matrix of order n that is not stored as triplets. */
export function denseCount(storage: ErgoStorage, n: number): number {
  return storage === "full" ? n * n : n * (n + 1) / 2;
}
