import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { type Communicator, together } from "@fermikit/blacs-grid";
import {
  type DistributedCsr,
  distributedCsrFromTriplets,
  evenRowOffsets,
  type RowOptions,
  type Triplets,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { closeSync, openSync, readSync } from "node:fs";
import type { ArrayType, NumberArray } from "../bytes/_grow.ts";
import { FormatError } from "../format_error.ts";
import { checkFinite, checkStarts, expandStarts, rebase } from "../formats/_assemble.ts";
import { toStarts } from "../formats/_column_file.ts";
import { elsi, elsiLayout } from "../formats/elsi.ts";
import { pexsiBinary, pexsiLayout } from "../formats/pexsi_binary.ts";
import { factsOf } from "../system/_contents.ts";
import type { FileFacts, ReadOptions } from "../types.ts";
import { reading, statOf } from "./open_file.ts";

/** This rank's share of the columns. */
function readShare(
  path: string,
  descriptor: number,
  { rank, size: ranks }: Communicator,
  options: Pick<ReadOptions, "scalar">,
): { facts: FileFacts; triplets: Triplets } {
  const length = statOf(path).size,
    file = { fail: (cause: string) => new FormatError(path, cause) };
  const truncated = (): Error => file.fail(`the file is truncated, it ends after ${length} bytes`);
  const read = <T extends NumberArray>(type: ArrayType<T>, position: number, count: number): T => {
    const array = largeArray(type, count);
    for (let at = 0; at < array.byteLength;) {
      const piece = new Uint8Array(array.buffer, at, Math.min(array.byteLength - at, 1 << 30));
      const got = reading(path, () => readSync(descriptor, piece, 0, piece.length, position + at));
      if (got === 0) throw truncated();
      at += got;
    }
    return array;
  };

  const words = read(Int32Array, 0, Math.max(4, Math.min(32, Math.floor(length / 4))));
  const format = [elsi, pexsiBinary].find((f) => f.recognize(words, new Uint8Array(words.buffer)));
  if (!format) {
    throw file.fail(
      "only uncompressed ELSI and PEXSI binary files can be read in parts, convert it first",
    );
  }
  const layout = format === elsi
    ? elsiLayout(file, words)
    : pexsiLayout(file, words, { length, ...options });
  const { header, size, entries, scalar, pointerWords } = layout, width = scalarWidth(scalar);
  if (length < layout.valuesAt + 8 * width * entries) throw truncated();

  const [first, last] = evenRowOffsets(size, ranks).subarray(rank);
  const stored = Math.min(last + 1, format === elsi ? size : size + 1) - first;
  const pointers = read(
    Int32Array,
    layout.pointersAt + 4 * pointerWords * first,
    stored * pointerWords,
  );
  const absolute = toStarts(file, pointers, layout, last - first);
  const begin = first === 0 ? 0 : absolute[0],
    count = (last === size ? entries : absolute[last - first]) - begin;
  const starts = absolute.map((start) => start - begin);
  checkStarts(file, starts, count);
  const rowIndices = read(Int32Array, layout.indicesAt + 4 * begin, count);
  rebase(file, rowIndices, 1, size);
  const values = read(Float64Array, layout.valuesAt + 8 * width * begin, width * count);
  checkFinite(file, values, width, begin);
  const columnIndices = expandStarts(starts, first);
  return {
    facts: factsOf({ format: format.name, header }),
    triplets: { rows: size, columns: size, scalar, rowIndices, columnIndices, values },
  };
}

/**
 * Reads an ELSI or PEXSI binary file into rows spread over the ranks. Each rank reads only its share
 * of the file, whose columns the ranks then exchange for rows. Collective.
 *
 * @throws {RangeError} On every rank, if any finds the file missing or damaged.
 */
export function readRows(
  path: string,
  communicator: Communicator,
  options: RowOptions & Pick<ReadOptions, "scalar"> = {},
): FileFacts & { matrix: DistributedCsr } {
  const { facts, triplets } = together(communicator, () => {
    const descriptor = reading(path, () => openSync(path, "r"));
    try {
      return readShare(path, descriptor, communicator, options);
    } finally {
      closeSync(descriptor);
    }
  });
  return { ...facts, matrix: distributedCsrFromTriplets(triplets, communicator, options) };
}
