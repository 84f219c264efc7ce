// A ZIP of arrays: a sparse matrix from scipy.sparse.save_npz, or dense ones from numpy.savez.

import { scalarWidth } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { toChunkSource } from "../../bytes/source.ts";
import { isZip, openZip } from "../../bytes/zip.ts";
import { quote } from "../../format_error.ts";
import type { Layout } from "../../types.ts";
import {
  checkStarts,
  expandStarts,
  fromCompressed,
  fromTriplets,
  rebase,
  type Shape,
  single,
} from "../_assemble.ts";
import { type BinaryFormat, checkSize, type Opened } from "../_format.ts";
import { Archive } from "./_archive.ts";
import { matrixShape, readDenseMatrix, readDoubles } from "./npy.ts";

/** The member `data`, in C order. */
interface Data {
  readonly values: Float64Array;
  readonly shape: readonly number[];
  readonly count: number;
}

type SparseReader = (archive: Archive, shape: Shape, data: Data) => Promise<CsrMatrix>;

function mismatch(archive: Archive): Error {
  return archive.fail("the sizes of its arrays do not fit each other, the file is damaged");
}

/** Checked pointers and indices of `count` entries or blocks. */
async function readPattern(
  archive: Archive,
  [major, minor]: number[],
  count: number,
): Promise<{ starts: Int32Array; indices: Int32Array }> {
  const starts = await archive.readIntegers("indptr"),
    indices = await archive.readIntegers("indices");
  if (starts.length !== major + 1 || indices.length !== count) throw mismatch(archive);
  checkStarts(archive, starts, count);
  rebase(archive, indices, 0, minor);
  return { starts, indices };
}

function readCompressed(byColumn: boolean): SparseReader {
  return async (archive, shape, { values, count }) => {
    const sizes = byColumn ? [shape.columns, shape.rows] : [shape.rows, shape.columns];
    return fromCompressed(shape, { ...await readPattern(archive, sizes, count), values, byColumn });
  };
}

const readCoordinates: SparseReader = async (archive, shape, { values, count }) => {
  const both = archive.names.includes("row") ? undefined : await archive.readIntegers("coords");
  const rowIndices = both?.subarray(0, count) ?? await archive.readIntegers("row");
  const columnIndices = both?.subarray(count) ?? await archive.readIntegers("col");
  if (rowIndices.length !== count || columnIndices.length !== count) throw mismatch(archive);
  rebase(archive, rowIndices, 0, shape.rows);
  rebase(archive, columnIndices, 0, shape.columns);
  return fromTriplets(shape, { rowIndices, columnIndices, values });
};

const readBlocks: SparseReader = async (archive, shape, data) => {
  const [blocks, height, width] = data.shape, { values, count } = data;
  if (data.shape.length !== 3 || shape.rows % height !== 0 || shape.columns % width !== 0) {
    throw mismatch(archive);
  }
  const { starts, indices } = await readPattern(archive, [
    shape.rows / height,
    shape.columns / width,
  ], blocks);
  const blockRows = expandStarts(starts),
    rowIndices = new Int32Array(count),
    columnIndices = new Int32Array(count);
  for (let block = 0, p = 0; block < blocks; block++) {
    for (let k = 0; k < height * width; k++, p++) {
      rowIndices[p] = blockRows[block] * height + Math.floor(k / width);
      columnIndices[p] = indices[block] * width + k % width;
    }
  }
  return fromTriplets(shape, { rowIndices, columnIndices, values });
};

/** data[d, j] lies in column j and row j − offsets[d]. Zeros are padding, as they are to SciPy. */
const readDiagonals: SparseReader = async (archive, shape, data) => {
  const offsets = await archive.readIntegers("offsets"), [diagonals, length] = data.shape;
  if (data.shape.length !== 2 || offsets.length !== diagonals) throw mismatch(archive);
  const rows = new Int32Array(data.count), columns = new Int32Array(data.count);
  const { values } = data, width = scalarWidth(shape.scalar);
  let count = 0;
  for (let p = 0; p < data.count; p++) {
    const j = p % length, i = j - offsets[Math.floor(p / length)];
    const re = values[width * p], last = values[width * p + width - 1];
    if (i < 0 || i >= shape.rows || j >= shape.columns || (re === 0 && last === 0)) continue;
    values[width * count] = re;
    values[width * count + width - 1] = last;
    rows[count] = i;
    columns[count++] = j;
  }
  return fromTriplets(shape, {
    rowIndices: rows.subarray(0, count),
    columnIndices: columns.subarray(0, count),
    values: values.subarray(0, width * count),
  });
};

const SPARSE_READERS = new Map<string, SparseReader>([
  ["csr", readCompressed(false)],
  ["csc", readCompressed(true)],
  ["coo", readCoordinates],
  ["bsr", readBlocks],
  ["dia", readDiagonals],
]);

/** The same elements with the last index fastest. */
function toCOrder(values: Float64Array, shape: readonly number[], width: number): Float64Array {
  return values.map((_, p) => {
    let rest = Math.floor(p / width), from = 0;
    for (let d = shape.length - 1; d >= 0; rest = Math.floor(rest / shape[d--])) {
      from = from * shape[d] + rest % shape[d];
    }
    return values[from * width + p % width];
  });
}

async function openSparse(archive: Archive): Promise<Opened> {
  const format = await archive.readString("format"), reader = SPARSE_READERS.get(format);
  if (!reader) {
    throw archive.fail(`the sparse format ${quote(format)} is not csr, csc, coo, bsr or dia`);
  }
  const sizes = await archive.readIntegers("shape"), [rows, columns] = sizes;
  if (sizes.length !== 2) {
    throw archive.fail(`the sparse array has ${sizes.length} dimensions, not 2`);
  }
  const { scalar, shape: dataShape, fortranOrder } = await archive.open("data", (array) => array);
  const count = dataShape.reduce((a, b) => a * b, 1), shape = { rows, columns, scalar };
  checkSize(archive, rows, columns, count);
  if (dataShape.length > 3) throw mismatch(archive);
  const read = async (): Promise<Layout> => {
    const stored = await archive.read("data", readDoubles);
    const values = fortranOrder ? toCOrder(stored, dataShape, scalarWidth(scalar)) : stored;
    return single(await reader(archive, shape, { values, shape: dataShape, count }));
  };
  return { header: { ...shape, entries: count, notes: [] }, read };
}

async function openDense(archive: Archive): Promise<Opened> {
  const { names } = archive;
  const h = names.length === 1 ? names[0] : names.find((name) => /^(h|hamiltonian)$/i.test(name));
  const s = names.find((name) => name !== h && /^(s|overlap)$/i.test(name));
  if (h === undefined) {
    const found = names.length === 0 ? "no NumPy array" : `the arrays ${quote(names.join(", "))}`;
    throw archive.fail(`the archive holds ${found}, save one matrix, or two named H and S`);
  }
  const shape = await archive.open(h, matrixShape),
    others = names.filter((name) => name !== h && name !== s);
  const notes = others.length > 0
    ? [`The arrays ${quote(others.join(", "))} in the archive were not read`]
    : [];
  const read = async (): Promise<Layout> => {
    const H = await archive.read(h, readDenseMatrix);
    if (s === undefined) return single(H);
    const overlap = await archive.read(s, readDenseMatrix);
    if (overlap.rows !== H.rows || overlap.columns !== H.columns) {
      throw archive.fail("H and S differ in shape");
    }
    return { kind: "single", hamiltonians: [H], overlap };
  };
  return {
    header: { ...shape, entries: shape.rows * shape.columns, hasOverlap: s !== undefined, notes },
    read,
  };
}

export const npz: BinaryFormat = {
  name: "npz",
  recognize: isZip,

  async open(bytes, options, source) {
    // The directory is at the end, so a stream has to be held in memory.
    source ??= toChunkSource({
      name: bytes.name,
      data: await bytes.readUpTo(Uint8Array, Infinity),
    });
    const archive = new Archive(bytes.name, await openZip(source), options);
    return archive.names.includes("format") ? openSparse(archive) : openDense(archive);
  },
};
