/** Two builds of one WebAssembly module, in base64. */
export interface EmbeddedWasm {
  /** The build with fused multiply-add, for engines with relaxed SIMD. */
  readonly relaxed: string;
  /** The build for engines with plain SIMD only. */
  readonly plain: string;
}

/** Instantiates the fastest build that this engine accepts, and returns its exports. */
export function instantiateWasm<Exports>(embedded: EmbeddedWasm): Exports {
  const relaxed = decode(embedded.relaxed);
  const bytes = WebAssembly.validate(relaxed) ? relaxed : decode(embedded.plain);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Exports;
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Deno takes milliseconds to load `atob`, and Node 20 has nothing else.
  const { fromBase64 } = Uint8Array as { fromBase64?: (text: string) => Uint8Array<ArrayBuffer> };
  if (fromBase64) return fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
