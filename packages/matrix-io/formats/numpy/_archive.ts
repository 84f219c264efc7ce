import { ByteReader } from "../../bytes/byte_reader.ts";
import type { ChunkSource } from "../../bytes/source.ts";
import { FormatError } from "../../format_error.ts";
import type { ReadOptions } from "../../types.ts";
import { type NpyArray, openArray, readElements } from "./npy.ts";

/** The arrays of a .npz file. */
export class Archive {
  /** Their names, without `.npy`. */
  readonly names: string[];
  readonly #name: string;
  readonly #members: Map<string, ChunkSource>;
  readonly #options: ReadOptions;

  constructor(name: string, members: Map<string, ChunkSource>, options: ReadOptions) {
    this.names = [...members.keys()].filter((key) => key.endsWith(".npy")).map((key) =>
      key.slice(0, -4)
    );
    this.#name = name;
    this.#members = members;
    this.#options = options;
  }

  fail(cause: string): FormatError {
    return new FormatError(this.#name, cause);
  }

  /** Lends `use` an array whose header has been read. */
  async open<T>(name: string, use: (array: NpyArray) => T | Promise<T>): Promise<T> {
    const member = this.#members.get(`${name}.npy`);
    if (!member) throw this.fail(`the archive lacks ${name}.npy, save it again`);
    const bytes = new ByteReader(member, this.#options);
    try {
      return await use(await openArray(bytes));
    } finally {
      await bytes.close();
    }
  }

  /** Like `open`, and reads on to the end, where the checksum is verified. */
  read<T>(name: string, use: (array: NpyArray) => Promise<T>): Promise<T> {
    return this.open(name, async (array) => {
      const result = await use(array);
      await array.bytes.drain();
      return result;
    });
  }

  readIntegers(name: string): Promise<Int32Array> {
    return this.read(name, async (array) => {
      const elements = await readElements(array);
      if (elements instanceof Int32Array) return elements;
      const integers = new Int32Array(elements);
      for (let p = 0; p < integers.length; p++) {
        if (integers[p] !== elements[p]) {
          throw array.bytes.fail(`${elements[p]} is not an index within the limits`);
        }
      }
      return integers;
    });
  }

  /** A short string of bytes or of UTF-32 characters. */
  readString(name: string): Promise<string> {
    return this.read(name, async ({ bytes }) => {
      return String.fromCharCode(...await bytes.readUpTo(Uint8Array, 64)).replaceAll("\0", "");
    });
  }
}
