import { mayCallNative } from "./_library.ts";

/** Smaller arrays span too few huge pages to gain. */
const LARGE = 4 * 2 ** 20;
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

/** Asks for huge pages under a large array that has not been written yet, and returns it. */
export function withHugePages<T extends ArrayBufferView>(array: T): T {
  if (array.byteLength < LARGE) return array;
  if (madvise === undefined) madvise = openMadvise();
  if (madvise) {
    const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(array.buffer as ArrayBuffer));
    madvise(start - start % PAGE, BigInt(array.byteLength), MADV_HUGEPAGE);
  }
  return array;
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
