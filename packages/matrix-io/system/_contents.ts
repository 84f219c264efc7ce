// One file: recognizes its format and reads it as it is stored.

import type { ByteReader } from "../bytes/byte_reader.ts";
import { type Source, toChunkSource } from "../bytes/source.ts";
import { withBytes } from "../bytes/with_bytes.ts";
import { quote } from "../format_error.ts";
import type { BinaryFormat, Header, Opened } from "../formats/_format.ts";
import { BINARY_FORMATS, TEXT_FORMATS } from "../formats/_table_of_formats.ts";
import { asUtf8 } from "../text/_encoding.ts";
import { TextReader } from "../text/text_reader.ts";
import type { FileFacts, FormatName, Layout, ReadOptions } from "../types.ts";

/** Bytes by which a text format is recognized. */
const HEAD = 1 << 14;

/** A file as it is stored, before a missing triangle is settled. */
export interface Contents {
  readonly name: string;
  readonly format: FormatName;
  readonly header: Header;
  readonly layout: Layout;
}

export interface OpenedFile extends Opened {
  readonly name: string;
  readonly format: FormatName;
  readonly compressed: boolean;
}

function binaryFormatOf(head: Uint8Array): BinaryFormat | undefined {
  const words = new Int32Array(head.buffer, 0, head.length >> 2);
  return BINARY_FORMATS.find((format) => format.recognize(words, head));
}

/** 10002 as a 32-bit integer. */
const ERGO_VERSION = "\x12\x27\0\0";

function whyUnknown(head: Uint8Array, lines: readonly string[]): string {
  if (head.length === 0) return "the file is empty or truncated";
  const start = String.fromCharCode(...head.subarray(0, 8));
  if (start.startsWith("\x89HDF")) return "HDF5 is not supported, save the matrices as .npz";
  if (/^(BZh|\xfd7zXZ|\x28\xb5\x2f\xfd)/.test(start)) {
    return "only gzip is supported, unpack the file first";
  }
  if (start.startsWith("version ") && lines[0].includes("git-lfs")) {
    return "this is a Git LFS pointer, fetch the file with git lfs pull";
  }
  if (start.startsWith(ERGO_VERSION)) {
    return "this is a density of Ergo, which only the projection reads";
  }
  if (/use_ws_distance/i.test(lines[0] ?? "")) {
    return "these are Wannier90's shifts, name the _hr.dat file beside them";
  }
  const begins = head.includes(0) || lines.length === 0
    ? ""
    : ` (it begins with ${quote(lines[0])})`;
  const short = head.length < 64 ? `the file is truncated after ${head.length} bytes or ` : "";
  return `${short}the content matches no known format${begins}, see docs/formats.md for the list`;
}

async function openText(
  bytes: ByteReader,
  options: ReadOptions,
): Promise<Opened & { format: FormatName }> {
  const raw = await bytes.peek(64), utf8 = await asUtf8(bytes);
  const lines = new TextDecoder().decode(await utf8.peek(HEAD)).split(/[\r\n]+/)
    .map((line) => line.trim()).filter((line) => line !== "");
  const format = TEXT_FORMATS.find((candidate) => candidate.recognize(lines));
  if (!format) throw bytes.fail(whyUnknown(raw, lines));
  return { format: format.name, ...await format.open(new TextReader(utf8, options), options) };
}

/** Lends `use` a file whose header has been read, and closes it afterwards. */
export function withOpened<T>(
  source: Source,
  options: ReadOptions,
  use: (file: OpenedFile) => Promise<T>,
): Promise<T> {
  const chunks = toChunkSource(source);
  return withBytes(chunks, async (bytes, compressed) => {
    const binary = binaryFormatOf(await bytes.peek(64));
    const seekable = compressed || chunks.size === undefined ? undefined : chunks;
    const opened = binary
      ? { format: binary.name, ...await binary.open(bytes, options, seekable) }
      : await openText(bytes, options);
    const read = async (): Promise<Layout> => {
      const layout = await opened.read();
      if (compressed) await bytes.drain();
      return layout;
    };
    return await use({ ...opened, name: bytes.name, compressed, read });
  }, { ...options, isPlain: (head) => binaryFormatOf(head) !== undefined });
}

export function readContents(source: Source, options: ReadOptions): Promise<Contents> {
  return withOpened(source, options, async ({ name, format, header, read }) => {
    return { name, format, header, layout: await read() };
  });
}

/** The public part of a header. */
export function factsOf(file: { readonly format: FormatName; readonly header: Header }): FileFacts {
  const { unit, electrons, kT, fermiLevel, kmesh, atomOffsets, notes } = file.header;
  const known = Object.entries({ unit, electrons, kT, fermiLevel, kmesh, atomOffsets })
    .filter(([, value]) => value !== undefined);
  return { format: file.format, ...Object.fromEntries(known), notes };
}
