import { scalarWidth } from "@fermikit/kernels";
import { streamOf } from "../bytes/streams.ts";
import { checkFinite } from "../formats/_assemble.ts";
import type { PeriodicMatrix } from "../types.ts";
import { TextWriter } from "./_text_writer.ts";

const TAB = 9, LF = 10;

function* encode({ size, scalar, images }: PeriodicMatrix): Generator<Uint8Array> {
  const out = new TextWriter(), complex = scalar === "complex";
  out.text(`# fermikit periodic matrix, version 1\n# size ${size}\n`);
  out.text(`# r1 r2 r3 i j ${complex ? "re im" : "value"}\n`);
  for (const { cell, matrix: { rowStarts, columnIndices, values } } of images) {
    for (let i = 0; i < size; i++) {
      for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) {
        for (const index of [...cell, i, columnIndices[p]]) out.integer(index, TAB);
        if (complex) out.real(values, 2 * p, TAB);
        out.real(values, complex ? 2 * p + 1 : p, LF);
        if (out.full) yield out.take();
      }
    }
  }
  yield out.take();
}

/**
 * A periodic matrix such as P(R) as a tab-separated table at full precision. Each line is
 * `r1 r2 r3 i j value` for ⟨i, 0| M |j, R⟩, with orbitals from 0; a complex value takes two fields.
 */
export function writePeriodicMatrix(matrix: PeriodicMatrix): ReadableStream<Uint8Array> {
  for (const { cell, matrix: { values } } of matrix.images) {
    const fail = (cause: string): Error =>
      new RangeError(`Cannot write the image (${cell}): ${cause}`);
    checkFinite({ fail }, values, scalarWidth(matrix.scalar));
  }
  return streamOf(encode(matrix));
}
