import { assertEquals } from "@std/assert";
import { layeringFaults } from "./layering.ts";

Deno.test("layeringFaults() allows imports downwards by public name, and nothing else", () => {
  const faults = (specifier: string) =>
    layeringFaults("packages/selinv/a.ts", `import { x } from "${specifier}";`).length;
  assertEquals(["./b.ts", "@fermikit/kernels/internal", "comlink"].map(faults), [0, 0, 0]);
  assertEquals(
    ["../kernels/mod.ts", "@fermikit/pexsi", "@std/assert", "./testing/b.ts"].map(faults),
    [1, 1, 1, 1],
  );
});
