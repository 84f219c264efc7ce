import { ByteReader } from "../bytes/byte_reader.ts";

/** UTF-16 by its byte-order mark, or by the zero beside each ASCII character. */
function utf16Order(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
}

/** A reader of the same text in UTF-8 (or any superset of ASCII), past its byte-order mark. */
export async function asUtf8(bytes: ByteReader): Promise<ByteReader> {
  const order = utf16Order(await bytes.peek(4));
  let text = bytes;
  if (order) {
    const decoder = new TextDecoder(order), encoder = new TextEncoder();
    text = new ByteReader({
      name: bytes.name,
      async *chunks(): AsyncGenerator<Uint8Array> {
        for await (const chunk of bytes.rest()) {
          yield encoder.encode(decoder.decode(chunk, { stream: true }));
        }
        yield encoder.encode(decoder.decode());
      },
    });
  }
  const [a, b, c] = await text.peek(3);
  if (a === 0xef && b === 0xbb && c === 0xbf) text.start += 3;
  return text;
}
