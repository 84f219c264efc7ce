// NumPy's .npy: a Python dictionary that describes the array, then its raw elements.

import { type Scalar, scalarWidth } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_ENTRIES, MAX_LINE } from "../../_limits.ts";
import type { ByteReader } from "../../bytes/byte_reader.ts";
import { quote } from "../../format_error.ts";
import type { Layout } from "../../types.ts";
import { checkFinite, fromDense, single } from "../_assemble.ts";
import { type BinaryFormat, checkSize } from "../_format.ts";

/** An array whose header has been read. */
export interface NpyArray {
  readonly bytes: ByteReader;
  readonly shape: number[];
  /** The kind and byte count of an element, such as `f8`. */
  readonly type: string;
  readonly bigEndian: boolean;
  readonly fortranOrder: boolean;
  readonly scalar: Scalar;
}

/** The array that holds each type's numbers. Integers of 64 bits are read as pairs of words. */
const STORAGE = {
  b1: Uint8Array,
  u1: Uint8Array,
  u2: Uint16Array,
  u4: Uint32Array,
  u8: Int32Array,
  i1: Int8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: Int32Array,
  f4: Float32Array,
  f8: Float64Array,
  c8: Float32Array,
  c16: Float64Array,
};

function hasMagic(head: Uint8Array): boolean {
  return String.fromCharCode(...head.subarray(0, 6)) === "\x93NUMPY";
}

export async function openArray(bytes: ByteReader): Promise<NpyArray> {
  const start = await bytes.readArray(Uint8Array, 8, "the header"), version = start[6];
  if (!hasMagic(start) || version < 1 || version > 3) {
    throw bytes.fail("it is not a NumPy array of version 1, 2 or 3");
  }
  const count = await bytes.readView(version === 1 ? 2 : 4, "the header");
  const length = version === 1 ? count.getUint16(0, true) : count.getUint32(0, true);
  if (length > MAX_LINE) throw bytes.fail(`the header claims ${length} bytes, the file is damaged`);
  const text = new TextDecoder().decode(await bytes.readArray(Uint8Array, length, "the header"));
  const descr = /['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const tuple = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text);
  if (!descr || !order || !tuple) {
    throw bytes.fail(`the header ${quote(text)} does not describe a plain array`);
  }
  const shape = tuple[1].match(/\d+/g)?.map(Number) ?? [], type = descr[2];
  const scalar = type[0] === "c" ? "complex" : "real";
  return {
    bytes,
    shape,
    type,
    scalar,
    bigEndian: descr[1] === ">",
    fortranOrder: order[1] === "True",
  };
}

/** The elements in the order of the file; complex ones interleaved. */
export async function readElements(array: NpyArray): Promise<ArrayLike<number>> {
  const { bytes, type, shape, scalar } = array, count = shape.reduce((a, b) => a * b, 1);
  if (!Object.hasOwn(STORAGE, type)) {
    const what = type[0] === "O" ? "pickled Python objects" : `elements of the type ${quote(type)}`;
    throw bytes.fail(
      `it holds ${what}, save float64 or complex128, and a sparse matrix by scipy.sparse.save_npz`,
    );
  }
  if (!(count <= MAX_ENTRIES)) {
    throw bytes.fail(`${count} entries are above the limit of ${MAX_ENTRIES}`);
  }
  const width = Number(type.slice(1)), part = width / scalarWidth(scalar);
  const raw = await bytes.readArray(Uint8Array, count * width, `its ${count} elements`);
  if (array.bigEndian) {
    for (let at = 0; at < raw.length; at += part) raw.subarray(at, at + part).reverse();
  }
  const storage = STORAGE[type as keyof typeof STORAGE];
  const numbers = new storage(raw.buffer as ArrayBuffer, 0, raw.length / storage.BYTES_PER_ELEMENT);
  if (type !== "i8" && type !== "u8") return numbers;
  // In place: each double takes the bytes of the integer it comes from.
  const doubles = new Float64Array(raw.buffer, 0, count);
  for (let p = 0; p < count; p++) {
    const high = type === "u8" ? numbers[2 * p + 1] >>> 0 : numbers[2 * p + 1];
    doubles[p] = high * 2 ** 32 + (numbers[2 * p] >>> 0);
  }
  return doubles;
}

/** The elements as finite doubles. */
export async function readDoubles(array: NpyArray): Promise<Float64Array> {
  const elements = await readElements(array);
  const values = elements instanceof Float64Array ? elements : new Float64Array(elements);
  checkFinite(array.bytes, values, scalarWidth(array.scalar));
  return values;
}

/** Checks that the array is a matrix, and returns its shape. */
export function matrixShape(
  { bytes, shape, scalar }: NpyArray,
): { rows: number; columns: number; scalar: Scalar } {
  if (shape.length !== 2) {
    throw bytes.fail(
      `the array has the shape (${shape.slice(0, 8).join(", ")}), save one matrix in each file, ` +
        `and a sparse one by scipy.sparse.save_npz`,
    );
  }
  checkSize(bytes, shape[0], shape[1], shape[0] * shape[1]);
  return { rows: shape[0], columns: shape[1], scalar };
}

export async function readDenseMatrix(array: NpyArray): Promise<CsrMatrix> {
  return fromDense(matrixShape(array), await readDoubles(array), array.fortranOrder);
}

export const npy: BinaryFormat = {
  name: "npy",
  recognize: (_words, head) => hasMagic(head),

  async open(bytes) {
    const array = await openArray(bytes), shape = matrixShape(array);
    const header = { ...shape, entries: shape.rows * shape.columns, notes: [] };
    const read = async (): Promise<Layout> => {
      const matrix = await readDenseMatrix(array);
      if (hasMagic(await bytes.peek(16))) {
        throw bytes.fail(
          "it holds several arrays, save one in each file, or H and S by numpy.savez",
        );
      }
      return single(matrix);
    };
    return { header, read };
  },
};
