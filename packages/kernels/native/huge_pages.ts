import { mayCallNative } from "./_library.ts";

const HUGE_PAGE = 2 ** 21;
/** Smaller arrays span too few huge pages to gain. */
const LARGE = 2 * HUGE_PAGE;
const PAGE = 4096n, MADV_HUGEPAGE = 14;

type Advise = (address: bigint, length: bigint, advice: number) => number;
let madvise: Advise | null | undefined;

/**
 * A new array of zeros. On Linux, where foreign functions are allowed, a large one asks for huge
 * pages, which spares it most page faults on first use. They are dear in virtual machines.
 */
export function largeArray<T extends ArrayBufferView>(
  type: new (length: number) => T,
  length: number,
): T {
  return withHugePages(new type(length));
}

/**
 * Like `largeArray`, but a view that starts on a huge page of a longer buffer, so that it has no
 * small pages at its ends. For an array of a few megabytes, those would be most of the cost.
 */
export function alignedArray<T extends Int32Array | Float64Array>(
  type: { new (length: number): T; readonly BYTES_PER_ELEMENT: number },
  length: number,
): T {
  const perPage = HUGE_PAGE / type.BYTES_PER_ELEMENT;
  if (length < perPage || !adviser()) return new type(length);
  const whole = largeArray(type, length + 2 * perPage);
  const first = perPage - Number(addressOf(whole) % BigInt(HUGE_PAGE)) / type.BYTES_PER_ELEMENT;
  return whole.subarray(first, first + length) as T;
}

/** Asks for huge pages under a large array that has not been written yet, and returns it. */
export function withHugePages<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength < LARGE) return array;
  const advise = adviser();
  if (advise) {
    const start = addressOf(array);
    advise(start - start % PAGE, BigInt(array.byteLength), MADV_HUGEPAGE);
  }
  return array;
}

function addressOf({ buffer }: ArrayBufferView): bigint {
  return Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer as ArrayBuffer));
}

function adviser(): Advise | null {
  if (madvise === undefined) madvise = openMadvise();
  return madvise;
}

function openMadvise(): Advise | null {
  if (!mayCallNative() || Deno.build.os !== "linux") return null;
  try {
    const signature = { parameters: ["usize", "usize", "i32"], result: "i32" } as const;
    return Deno.dlopen("libc.so.6", { madvise: signature }).symbols.madvise;
  } catch {
    return null; // Another C library: the advice is only a hint anyway.
  }
}
