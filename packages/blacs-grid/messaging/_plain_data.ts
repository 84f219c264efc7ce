// Plain data as bytes: JSON for the structure, followed by the typed arrays that it refers to.

const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  BigInt64Array,
};

/** What JSON cannot hold: a typed array, NaN, ±∞, −0, a bigint or undefined. */
type StandIn =
  | { $plain: keyof typeof ARRAY_TYPES; start: number; end: number }
  | { $plain: "number" | "bigint" | "undefined"; text: string };

/** The bytes of an array, without a copy. */
export function bytesOf(data: ArrayBufferView): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** Encodes objects, arrays, typed arrays and primitives. */
export function encodePlainData(value: unknown): Uint8Array {
  const arrays: Uint8Array[] = [];
  let end = 0;
  const json = new TextEncoder().encode(JSON.stringify(value, (_, entry: unknown): unknown => {
    if (ArrayBuffer.isView(entry)) {
      arrays.push(bytesOf(entry));
      end += entry.byteLength;
      return { $plain: entry.constructor.name, start: end - entry.byteLength, end };
    }
    if (Object.is(entry, -0)) return { $plain: "number", text: "-0" };
    const unusual = entry === undefined || typeof entry === "bigint" ||
      (typeof entry === "number" && !Number.isFinite(entry));
    return unusual ? { $plain: typeof entry, text: String(entry) } : entry;
  }));

  const bytes = new Uint8Array(4 + json.length + end);
  new DataView(bytes.buffer).setUint32(0, json.length);
  let at = 4;
  for (const part of [json, ...arrays]) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** The inverse of {@linkcode encodePlainData}. Properties that were undefined are absent. */
export function decodePlainData<T>(bytes: Uint8Array): T {
  const base = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, base)), (_, entry): unknown => {
    if (entry?.$plain === undefined) return entry;
    const standIn: StandIn = entry;
    if ("start" in standIn) {
      const { buffer } = bytes.slice(base + standIn.start, base + standIn.end);
      return new ARRAY_TYPES[standIn.$plain](buffer);
    }
    if (standIn.$plain === "undefined") return undefined;
    return standIn.$plain === "number" ? Number(standIn.text) : BigInt(standIn.text);
  });
}
