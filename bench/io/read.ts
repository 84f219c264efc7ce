// Reads one file in a fresh process, so that the time includes warming up and the memory is its own.

import { readMatrixFile } from "@fermikit/matrix-io/files";
import { peakMegabytes } from "../_measure.ts";

export interface Reading {
  readonly seconds: number;
  /** Beyond what the process held before. */
  readonly peakMegabytes: number;
  readonly matrixMegabytes: number;
}

const before = peakMegabytes(), start = performance.now();
const { matrix: { rowStarts, columnIndices, values } } = await readMatrixFile(Deno.args[0]);
const reading: Reading = {
  seconds: (performance.now() - start) / 1000,
  peakMegabytes: peakMegabytes() - before,
  matrixMegabytes: (rowStarts.byteLength + columnIndices.byteLength + values.byteLength) / 1e6,
};
console.log(JSON.stringify(reading));
