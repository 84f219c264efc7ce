import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { DENO_RUN } from "@testing/resources.ts";
import { type BackendChoice, hasNativeKernels, loadKernels } from "./mod.ts";
import { passesSelfTest } from "./native/_verify.ts";
import { wasmBackend } from "./wasm/backend.ts";
import { EMBEDDED } from "./wasm/module.generated.ts";

/** What `auto` and `native` give in a new process. */
async function choices(permissions: string[], env: Record<string, string> = {}): Promise<string[]> {
  const script = `${import.meta.dirname}/testing/print_backends.ts`;
  const args = [...DENO_RUN.filter((flag) => flag !== "-A"), ...permissions, script];
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, env }).output();
  return new TextDecoder().decode(stdout).split("\n");
}

Deno.test("loadKernels() falls back to wasm without permissions", async () => {
  const [auto, native] = await choices([]);
  assertEquals(auto, "wasm");
  assertStringIncludes(native, "--allow-ffi");
});

Deno.test("loadKernels() says what to install when no library loads", async () => {
  const [auto, native] = await choices(["-A"], { FERMIKIT_BLAS: "./no-such-library.so" });
  assertEquals(auto, "wasm");
  assertStringIncludes(native, "no-such-library.so");
  assertStringIncludes(native, "libopenblas-dev");
});

Deno.test("loadKernels() prefers native and loads it once", { ignore: !hasNativeKernels() }, () => {
  assertEquals(loadKernels().name, "native");
  assert(loadKernels() === loadKernels("native"));
});

Deno.test("loadKernels() refuses an unknown back end", () => {
  assertThrows(() => loadKernels("gpu" as BackendChoice), RangeError, "auto, wasm or native");
});

Deno.test("the self-test notices one wrong entry", () => {
  const sound = wasmBackend(EMBEDDED);
  assert(passesSelfTest(sound));
  for (const index of [0, 1, 47, 100, 500, 1362]) {
    const product: typeof sound.product = (...args) => {
      sound.product(...args);
      args[7].data[index] += 1;
    };
    assert(!passesSelfTest({ ...sound, product }), `entry ${index}`);
  }
});
