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
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
