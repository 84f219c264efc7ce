import type { Source } from "../bytes/source.ts";
import { withBytes } from "../bytes/with_bytes.ts";
import type { ReadOptions } from "../types.ts";
import { asUtf8 } from "./_encoding.ts";
import { TextReader } from "./text_reader.ts";

/** Lends `parse` a reader of the source, whatever its encoding or compression, then closes it. */
export function readText<T>(
  source: Source,
  parse: (text: TextReader) => Promise<T>,
  options: ReadOptions = {},
): Promise<T> {
  return withBytes(source, async (bytes, compressed) => {
    const result = await parse(new TextReader(await asUtf8(bytes), options));
    if (compressed) await bytes.drain();
    return result;
  }, options);
}
