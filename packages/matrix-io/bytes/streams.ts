// Between streams, whose chunks belong to the reader, and iterators that only lend theirs.

type Lender = Iterator<Uint8Array> | AsyncIterator<Uint8Array>;

/** The share of a file, from 0 to 1, that has been made so far. */
export interface Meter {
  share: number;
}

const meters = new WeakMap<object, Meter>();

/** How far one of our own streams has come; 0 for anything else. */
export function shareOf(content: object): number {
  return meters.get(content)?.share ?? 0;
}

/** The iterators behind our own streams. Borrowing from one spares a fresh buffer for each chunk. */
const lenders = new WeakMap<ReadableStream<Uint8Array>, Lender>();

/** A stream of copies of the chunks, each made only when it is asked for. */
export function streamOf(chunks: Lender, meter?: Meter): ReadableStream<Uint8Array<ArrayBuffer>> {
  const stream = new ReadableStream<Uint8Array<ArrayBuffer>>({
    async pull(controller): Promise<void> {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(new Uint8Array(next.value));
    },
    async cancel(): Promise<void> {
      await chunks.return?.();
    },
  }, { highWaterMark: 0 });
  lenders.set(stream, chunks);
  if (meter) meters.set(stream, meter);
  return stream;
}

/** The chunks of a stream, each lasting until the next. It is cancelled if they are not all taken. */
export async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader(), lender = lenders.get(stream);
  const read = () => lender ? lender.next() : reader.read();
  try {
    for (let next = await read(); !next.done; next = await read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}
