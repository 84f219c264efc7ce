import { FormatError, type Source } from "@fermikit/matrix-io";
import { readBytes } from "@fermikit/matrix-io/internal";
import {
  csrFromTriplets,
  type CsrMatrix,
  hermitianDefect,
  hermitianPart,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { type Shell, shellFault, shellOffsets, shellSize } from "../basis/shell.ts";
import { fullCsr } from "../_full_csr.ts";
import {
  denseCount,
  type ErgoDensity,
  type ErgoStorage,
  HEADER_BYTES,
  INTEGER_FIELDS,
  MAX_PRIMITIVES,
  REAL_FIELDS,
  recordBytes,
  STORAGE_KINDS,
  VERSION,
} from "./_ergo_layout.ts";

/** The format before {@linkcode VERSION}, whose lengths are 32-bit integers. */
const OLD_VERSION = 10001;
const OLD_HEADER_BYTES = 32;

/** A file whose header agrees with its length. */
interface Container {
  readonly storage: ErgoStorage;
  readonly size: number;
  readonly shellCount: number;
  readonly headerBytes: number;
  readonly realBytes: number;
  readonly matrixBytes: readonly number[];
  integer(at: number): number;
  real(at: number): number;
  fail(cause: string): FormatError;
}

/**
 * Reads a density file of Ergo, of any storage kind and byte order, in single or double precision.
 *
 * @throws {FormatError} If the file is cut short, of another kind or inconsistent.
 */
export async function readErgoDensity(source: Source): Promise<ErgoDensity> {
  const { name, bytes } = await readBytes(source);
  const file = openContainer(name, bytes);
  const record = recordBytes(file.realBytes);
  const shells = Array.from({ length: file.shellCount }, (_, s) => readShell(file, s));
  const functions = shellOffsets(shells).at(-1);
  if (functions !== file.size) {
    throw file.fail(`its shells have ${functions} functions but its header says ${file.size}`);
  }
  const start = file.headerBytes + file.shellCount * record;
  const densities = file.matrixBytes.map((length, m) => {
    const at = m === 0 ? start : start + file.matrixBytes[0];
    const read = file.storage === "triplets" ? readTriplets : readDense;
    const matrix = read(file, at, length);
    const bad = matrix.values.findIndex((value) => !(Math.abs(value) < 1e100));
    if (bad >= 0) throw file.fail(`matrix ${m + 1} holds the value ${matrix.values[bad]}`);
    return file.storage === "full" ? symmetricPart(file, matrix) : matrix;
  });
  return { shells, densities };
}

function openContainer(name: string, bytes: Uint8Array): Container {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const fail = (cause: string) =>
    new FormatError(name, `${cause}, so it is damaged; write it again`);
  const truncated = (expected: string) =>
    new FormatError(
      name,
      `it is truncated at ${bytes.length} of ${expected} bytes, copy or write it again`,
    );

  if (bytes.length < 4) throw truncated(`at least ${HEADER_BYTES}`);
  const little = [true, false].find((order) =>
    [VERSION, OLD_VERSION].includes(view.getInt32(0, order))
  );
  if (little === undefined) {
    throw new FormatError(
      name,
      `it is not an Ergo density file of version ${OLD_VERSION} or ${VERSION}, give a density.bin`,
    );
  }
  const integer = (at: number) => view.getInt32(at, little);
  const double = (at: number) => view.getFloat64(at, little);
  const old = integer(0) === OLD_VERSION;
  const headerBytes = old ? OLD_HEADER_BYTES : HEADER_BYTES;
  if (bytes.length < headerBytes) throw truncated(`at least ${headerBytes}`);

  const [kind, shellCount, size, matrices] = [4, 8, 12, 16].map(integer);
  const [first, second, total] = old ? [20, 24, 28].map(integer) : [24, 32, 40].map(double);
  if (bytes.length < total) throw truncated(String(total));
  if (bytes.length !== total) {
    throw fail(`it has ${bytes.length} bytes but its header says ${total}`);
  }
  const storage = STORAGE_KINDS[kind - 1];
  if (!storage) throw fail(`its storage kind is ${kind}`);
  if (matrices !== 1 && matrices !== 2) throw fail(`it claims ${matrices} matrices`);
  const matrixBytes = [first, second].slice(0, matrices);
  if (!matrixBytes.every((length) => Number.isInteger(length) && length >= 0)) {
    throw fail(`it claims matrices of ${matrixBytes.join(" and ")} bytes`);
  }

  // The width of a real is not recorded, but it sets the length of the shell records.
  const shellBytes = matrixBytes.reduce((rest, length) => rest - length, total - headerBytes);
  const realBytes = [4, 8, 16].find((width) => shellBytes === shellCount * recordBytes(width));
  if (shellCount < 1 || !realBytes) {
    throw fail(`it has ${shellBytes} bytes for ${shellCount} shells`);
  }
  if (realBytes === 16) {
    throw new FormatError(
      name,
      "it has 16-byte reals of an unrecorded type, write it with Ergo built in double precision",
    );
  }
  const real = realBytes === 8 ? double : (at: number) => view.getFloat32(at, little);
  return { storage, size, shellCount, headerBytes, realBytes, matrixBytes, integer, real, fail };
}

function readShell(file: Container, s: number): Shell {
  const start = file.headerBytes + s * recordBytes(file.realBytes);
  const integer = (field: number) =>
    file.integer(start + REAL_FIELDS.end * file.realBytes + 4 * field);
  const reals = (field: number, length: number) =>
    Array.from({ length }, (_, k) => file.real(start + (field + k) * file.realBytes));

  const primitives = integer(INTEGER_FIELDS.primitives);
  if (primitives < 1 || primitives > MAX_PRIMITIVES) {
    throw file.fail(`shell ${s + 1} has ${primitives} primitives`);
  }
  const [x, y, z] = reals(REAL_FIELDS.center, 3);
  const functions = integer(INTEGER_FIELDS.functions);
  const shell: Shell = {
    angularMomentum: integer(INTEGER_FIELDS.angularMomentum),
    cartesian: functions === 6,
    exponents: reals(REAL_FIELDS.exponents, primitives),
    coefficients: reals(REAL_FIELDS.coefficients, primitives),
    primitiveSizes: reals(REAL_FIELDS.sizes, primitives),
    id: integer(INTEGER_FIELDS.id),
    center: [x, y, z],
  };
  const fault = shellFault(shell);
  if (fault) throw file.fail(`shell ${s + 1} ${fault}`);
  if (functions !== shellSize(shell)) throw file.fail(`shell ${s + 1} has ${functions} functions`);
  return shell;
}

function readDense(file: Container, start: number, length: number): CsrMatrix {
  const { size: n, storage, realBytes } = file;
  if (length !== denseCount(storage, n) * realBytes) {
    throw file.fail(`a matrix of order ${n} takes ${length} bytes`);
  }
  const values = new Float64Array(n * n);
  for (let i = 0, at = start; i < n; i++) {
    for (let j = storage === "full" ? 0 : i; j < n; j++, at += realBytes) {
      values[i * n + j] = file.real(at);
      if (storage === "triangle") values[j * n + i] = values[i * n + j];
    }
  }
  return fullCsr(n, values);
}

function readTriplets(file: Container, start: number, length: number): CsrMatrix {
  const { size: n, realBytes } = file;
  const count = length / (8 + realBytes);
  if (!Number.isInteger(count)) throw file.fail(`${length} bytes are no whole number of triplets`);
  const [rowIndices, columnIndices] = [new Int32Array(count), new Int32Array(count)];
  const values = new Float64Array(count);
  let expected = 0;
  for (let k = 0; k < count; k++) {
    const i = file.integer(start + 4 * k), j = file.integer(start + 4 * (count + k));
    if (i < 0 || j < 0 || i >= n || j >= n) {
      throw file.fail(`entry (${i}, ${j}) lies outside a matrix of order ${n}`);
    }
    rowIndices[k] = i;
    columnIndices[k] = j;
    values[k] = file.real(start + 8 * count + realBytes * k);
    expected += i === j ? 1 : 2;
  }
  const triplets = { rows: n, columns: n, rowIndices, columnIndices, values };
  const matrix = csrFromTriplets(triplets, { mirror: "symmetric" });
  if (matrix.values.length !== expected) throw file.fail("it lists a pair of indices twice");
  return matrix;
}

function symmetricPart(file: Container, matrix: CsrMatrix): CsrMatrix {
  const { defect, row, column, largest } = hermitianDefect(matrix);
  if (defect > 1e-6 * largest) {
    throw file.fail(`entries (${row}, ${column}) and (${column}, ${row}) differ by ${defect}`);
  }
  return hermitianPart(matrix);
}
