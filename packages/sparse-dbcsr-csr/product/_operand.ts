import type { BlockStorage } from "../storage/storage.ts";

/** Packed blocks in double precision, with their Frobenius norms. */
export interface Operand extends BlockStorage {
  readonly values: Float64Array;
  readonly norms: Float64Array;
}
