/**
 * Sparse matrices in compressed rows, real and complex, whole or shared among ranks by rows. This
 * entry point loads none of the block-sparse code.
 *
 * @module
 */

export { addCsr, type CsrSumOptions, multiplyCsrVector, traceOfProduct } from "./arithmetic.ts";
export {
  checkCsr,
  csrEntry,
  csrIdentity,
  type CsrMatrix,
  type CsrPattern,
  toComplexCsr,
} from "./csr_matrix.ts";
export { csrFromDense, csrToDense } from "./dense.ts";
export {
  distributeCsr,
  type DistributedCsr,
  distributedCsrFromTriplets,
  evenRowOffsets,
  gatherCsr,
  redistributeCsr,
  type RowOptions,
} from "./distributed_csr.ts";
export { type HermitianDefect, hermitianDefect, hermitianPart } from "./hermitian.ts";
export { onPattern, samePattern, type UnionOptions, unionPattern } from "./pattern.ts";
export { transposeCsr } from "./transpose.ts";
export { csrFromTriplets, permuteCsr, type TripletOptions, type Triplets } from "./triplets.ts";
