import { blochSum, type PeriodicMatrix, tileSupercell, type Triple } from "@fermikit/matrix-io";
import { csrFromTriplets, type CsrMatrix, toComplexCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { checkBlockSize } from "./_blocks.ts";
import { createDevice, type Device } from "./device.ts";

/** The matrices of a periodic model. */
export interface PeriodicMatrices {
  /** H(R). */
  readonly hamiltonian: PeriodicMatrix;
  /** S(R). Default: the identity. */
  readonly overlap?: PeriodicMatrix;
}

/** Options of {@linkcode periodicDevice}. */
export interface PeriodicDeviceOptions {
  /** The lattice vector along which the current flows. */
  readonly direction: 0 | 1 | 2;
  /** The reduced wave vector across it, with 0 for the direction itself (default Γ). */
  readonly k?: Triple;
  /** The layers in the device, at least 2 (the default). */
  readonly layers?: number;
  /** Repeats of the cell: the least length along the direction, and the periodic cross section. */
  readonly supercell?: Triple;
  /**
   * Orbitals in one layer of a lead. Default: whole cells, as far as the couplings reach. With less,
   * the cell is itself a device whose ends belong to the leads.
   */
  readonly layerSize?: number;
}

const MAX_ENTRIES = 2 ** 27;

/**
 * A stretch of a perfect wire, or of a sheet or solid at one transverse wave vector. A layer has as
 * many cells as the couplings reach, and the transmission counts the bands that cross the energy.
 *
 * @param model H(R) and S(R).
 * @param options The direction and the wave vector.
 * @returns The device, with the number of its `cells`.
 */
export function periodicDevice(model: PeriodicMatrices, options: PeriodicDeviceOptions): Device {
  const { direction, k = [0, 0, 0], layers = 2, supercell = [1, 1, 1] } = options;
  const { hamiltonian, overlap } = model;
  const refuse = (fault: string): RangeError => new RangeError(`Cannot build a wire: ${fault}`);
  if (![0, 1, 2].includes(direction)) throw refuse(`the direction is ${direction}, pass 0, 1 or 2`);
  if (k.length !== 3 || !k.every(Number.isFinite) || k[direction] !== 0) {
    throw refuse(`k is (${k.join(", ")}), pass three numbers with 0 along the wire`);
  }
  if (!(Number.isInteger(layers) && layers >= 2)) throw refuse(`${layers} layers, pass 2 or more`);
  if (supercell.length !== 3 || !supercell.every((n) => Number.isInteger(n) && n > 0)) {
    throw refuse(`the supercell is ${supercell.join("x")}, pass three positive integers`);
  }
  const across = supercell.map((n, axis) => axis === direction ? 1 : n) as unknown as Triple;
  const cellsAcross = across[0] * across[1] * across[2], width = cellsAcross * hamiltonian.size;
  if (cellsAcross !== 1 && k.some(Boolean)) {
    throw refuse("it has both a k and a supercell across it, pass one of them");
  }
  const images = [...hamiltonian.images, ...overlap?.images ?? []];
  const reach = images.filter(({ matrix }) => matrix.values.some((value) => value !== 0))
    .reduce((longest, { cell }) => Math.max(longest, Math.abs(cell[direction])), 0);
  const { layerSize = reach * width } = options;
  if (layerSize === 0) throw refuse("the cells do not couple in that direction, choose another");
  checkBlockSize(Math.max(layerSize, cellsAcross));
  const cells = Math.max(supercell[direction], Math.ceil(layers * layerSize / width));

  const tile = (matrix: PeriodicMatrix): CsrMatrix => {
    const couplings = Array.from({ length: 2 * reach + 1 }, (_, index) => {
      const images = matrix.images.filter(({ cell }) => cell[direction] === index - reach);
      const slice = { ...matrix, images };
      return cellsAcross === 1 ? blochSum(slice, k) : tileSupercell(slice, across);
    });
    const thinnest = thinnestLayer(couplings.slice(reach + 1));
    if (layerSize < thinnest) {
      throw refuse(
        `its couplings reach past layers of ${layerSize} orbitals, take ${thinnest} or more`,
      );
    }
    const entries = cells * couplings.reduce((sum, A) => sum + A.columnIndices.length, 0);
    if (entries > MAX_ENTRIES) {
      throw refuse(`it has ${entries} entries, use fewer layers to stay within ${MAX_ENTRIES}`);
    }
    return openChain(couplings, cells, entries);
  };
  const matrices = { hamiltonian: tile(hamiltonian), overlap: overlap && tile(overlap) };
  return { ...createDevice(matrices, { layerSize }), cells };
}

/** How far into either side of a cut the couplings to the 1st, 2nd, … next cell reach, in orbitals. */
function thinnestLayer(couplings: CsrMatrix[]): number {
  let depth = 0;
  couplings.forEach(({ rows, rowStarts, columnIndices, values, scalar }, between) => {
    for (let i = 0; i < rows; i++) {
      for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
        const couples = scalar === "real" ? values[k] : values[2 * k] || values[2 * k + 1];
        if (!couples) continue;
        depth = Math.max(depth, between * rows + Math.max(rows - i, columnIndices[k] + 1));
      }
    }
  });
  return depth;
}

/** The block Toeplitz matrix with the middle coupling on its diagonal. */
function openChain(couplings: CsrMatrix[], cells: number, capacity: number): CsrMatrix {
  const scalar = couplings.some((A) => A.scalar === "complex") ? "complex" : "real";
  const width = scalar === "complex" ? 2 : 1, reach = couplings.length >> 1, n = couplings[0].rows;
  const rowIndices = new Int32Array(capacity), columnIndices = new Int32Array(capacity);
  const values = new Float64Array(width * capacity);
  let count = 0;
  couplings.forEach((coupling, index) => {
    const A = width === 2 ? toComplexCsr(coupling) : coupling, shift = index - reach;
    for (let cell = Math.max(0, -shift); cell < Math.min(cells, cells - shift); cell++) {
      values.set(A.values, width * count);
      for (let i = 0; i < n; i++) {
        for (let k = A.rowStarts[i]; k < A.rowStarts[i + 1]; k++) {
          rowIndices[count] = cell * n + i;
          columnIndices[count++] = (cell + shift) * n + A.columnIndices[k];
        }
      }
    }
  });
  return csrFromTriplets({
    rows: cells * n,
    columns: cells * n,
    scalar,
    rowIndices: rowIndices.subarray(0, count),
    columnIndices: columnIndices.subarray(0, count),
    values: values.subarray(0, width * count),
  });
}
