import type { View } from "@fermikit/kernels";
import {
  checkCsr,
  csrIdentity,
  type CsrMatrix,
  hermitianDefect,
  hermitianPart,
  onPattern,
  toComplexCsr,
  unionPattern,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { checkBlockSize, partition } from "./_blocks.ts";
import { isSameLead, readLead } from "./_leads.ts";

/** The matrices of a device. */
export interface DeviceMatrices {
  /** Hermitian. */
  readonly hamiltonian: CsrMatrix;
  /** Hermitian and positive definite. Default: the identity. */
  readonly overlap?: CsrMatrix;
}

/** Options of {@linkcode createDevice}. */
export interface DeviceOptions {
  /** Orbitals in one layer of a lead. The first two and the last two layers belong to the leads. */
  readonly layerSize: number;
  /** How far the leads may be from periodic, relative to their largest entry (default 1e-5). */
  readonly leadTolerance?: number;
}

/** A half-infinite row of equal layers, as dense complex blocks. */
export interface Lead {
  /** H and S within a layer. */
  readonly layer: { readonly hamiltonian: View; readonly overlap: View };
  /** H and S from a layer (rows) to the next one away from the device (columns). */
  readonly outward: { readonly hamiltonian: View; readonly overlap: View };
  /** The largest hopping between layers, which sets the scale of its bands. */
  readonly hopping: number;
}

/** A partition of the orbitals in which only neighboring blocks couple. */
export interface Blocks {
  /** Where each block starts in `orbitals`, and where the last one ends. */
  readonly starts: Int32Array;
  /** The orbitals block by block, rising in each. The outer layers are the first and the last. */
  readonly orbitals: Int32Array;
  /** Each orbital's block. */
  readonly blockOf: Int32Array;
  /** Each orbital's place in its block. */
  readonly placeOf: Int32Array;
}

/** A finite region between two leads, as plain data. */
export interface Device {
  /** The number of orbitals. */
  readonly size: number;
  /** Orbitals in one layer of a lead. */
  readonly layerSize: number;
  /** H on the union of the patterns of H and S, the diagonal included. */
  readonly hamiltonian: CsrMatrix;
  /** S on the same pattern, of the same scalar type. */
  readonly overlap: CsrMatrix;
  /** The lead that continues the first layer, and the one that continues the last. */
  readonly leads: readonly [left: Lead, right: Lead];
  /** The blocks of the recursion. */
  readonly blocks: Blocks;
  /** The unit cells in a device that was made from a periodic model. */
  readonly cells?: number;
  /** What was tolerated in the input. */
  readonly notes: readonly string[];
}

/** Below this, relative to the largest entry, a matrix is only rounded badly. */
const HERMITIAN_TOLERANCE = 1e-5;

/**
 * Attaches leads to a finite system, by repeating its first and last layer forever. The orbitals
 * between the leads' layers may come in any order.
 *
 * @param matrices H and S of the system.
 * @param options The size of a layer.
 * @returns The device.
 * @throws {RangeError} If a lead's two layers differ, or its outer layer couples past the inner one.
 *
 * @example A chain of five sites with an impurity in the middle
 * ```ts
 * import { createDevice, transmission } from "@fermikit/negf";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const levels = [0, 0, 2, 0, 0];
 * const hamiltonian = csrFromDense(
 *   levels.map((level, i) => levels.map((_, j) => i === j ? level : Math.abs(i - j) === 1 ? -1 : 0)),
 * );
 * const device = createDevice({ hamiltonian }, { layerSize: 1 });
 * assertAlmostEquals(transmission(device, { energies: [0] })[0], 0.5, 1e-9);
 * ```
 */
export function createDevice(matrices: DeviceMatrices, options: DeviceOptions): Device {
  const { layerSize, leadTolerance = 1e-5 } = options, size = matrices.hamiltonian.rows;
  const notes: string[] = [];
  const H = hermitian(matrices.hamiltonian, "Hamiltonian", size, notes);
  const S = matrices.overlap
    ? hermitian(matrices.overlap, "overlap", size, notes)
    : csrIdentity(size);
  if (!(Number.isInteger(layerSize) && layerSize >= 1 && 2 * layerSize <= size)) {
    throw new RangeError(
      `Cannot take layers of ${layerSize} orbitals from ${size}: ` +
        `choose a whole layer size that fits at least twice`,
    );
  }
  if (!(leadTolerance >= 0)) {
    throw new RangeError(`Cannot check the leads to within ${leadTolerance}: pass 0 or more`);
  }
  checkBlockSize(layerSize);
  const pattern = unionPattern([H, S], { symmetric: true, diagonal: true });
  const complex = H.scalar === "complex" || S.scalar === "complex";
  const [hamiltonian, overlap] = [H, S].map((A) =>
    onPattern(complex ? toComplexCsr(A) : A, pattern)
  );
  const system = { size, layerSize, hamiltonian, overlap };
  const left = readLead(system, "left", leadTolerance, notes);
  const right = readLead(system, "right", leadTolerance, notes);
  const leads = [left, isSameLead(left, right) ? left : right] as const;
  return { ...system, leads, blocks: partition(pattern, layerSize), notes };
}

function hermitian(matrix: CsrMatrix, name: string, size: number, notes: string[]): CsrMatrix {
  checkCsr(matrix, `the ${name}`);
  if (matrix.rows !== size || matrix.columns !== size) {
    throw new RangeError(
      `Cannot use a ${matrix.rows}×${matrix.columns} ${name}: it must be ${size}×${size}`,
    );
  }
  const { defect, row, column, largest } = hermitianDefect(matrix);
  if (defect === 0) return matrix;
  const miss = `entry (${row}, ${column}) misses being Hermitian by ${defect.toPrecision(2)}`;
  if (defect > HERMITIAN_TOLERANCE * largest) {
    throw new RangeError(`Cannot use the ${name}: ${miss}, check that it has both triangles`);
  }
  if (defect > 1e-12 * largest) notes.push(`The ${name} was symmetrized: ${miss}`);
  return hermitianPart(matrix);
}
