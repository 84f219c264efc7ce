import { serialCommunicator } from "@fermikit/blacs-grid";
import { assertEquals, assertThrows } from "@std/assert";
import { DenseMatrix, diagonalizeInPlace } from "../mod.ts";
import { assertDiagonalizes, HARD_SPECTRA } from "../testing/eigen_checks.ts";
import { Setting } from "../testing/setting.ts";

for (const [name, H] of Object.entries(HARD_SPECTRA)) {
  Deno.test(`divide and conquer is accurate for a hard spectrum: ${name}`, () => {
    assertDiagonalizes(new Setting(serialCommunicator(), 1, "real", "wasm"), H, name);
  });
}

Deno.test("diagonalizeInPlace() reports its stages, and stops on a signal", () => {
  const H = new DenseMatrix(50, 50, { backend: "wasm" }).fillRandom(), stages = new Set<string>();
  diagonalizeInPlace(H.clone(), { onProgress: ({ stage }) => stages.add(stage) });
  assertEquals([...stages], [
    "tridiagonal reduction",
    "tridiagonal eigenvectors",
    "back-transformation",
  ]);
  const controller = new AbortController(), { signal } = controller;
  const onProgress = () => controller.abort(new Error("enough"));
  assertThrows(() => diagonalizeInPlace(H, { signal, onProgress }), Error, "enough");
});
