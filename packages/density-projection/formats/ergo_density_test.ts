import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { FormatError } from "@fermikit/matrix-io";
import { addCsr, csrFromDense, csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { readErgoDensity, writeErgoDensity } from "../mod.ts";
import { assertMatricesClose, file, WATER } from "../testing/fixtures.ts";
import { waterDensity } from "../testing/saved_density.ts";

const water = await waterDensity(WATER);

Deno.test("readErgoDensity() reads back every storage kind, with one matrix or two", async () => {
  for (const storage of ["full", "triangle", "triplets"] as const) {
    for (
      const densities of [water.densities, [
        csrIdentity(7),
        addCsr(water.densities[0], csrIdentity(7)),
      ]]
    ) {
      const bytes = writeErgoDensity({ shells: water.shells, densities }, { storage });
      const read = await readErgoDensity(bytes);
      assertEquals(read.shells, water.shells);
      assertMatricesClose(read.densities, densities, 1e-15);
    }
  }
});

Deno.test("writeErgoDensity() writes the documented header, and the shorter storage", () => {
  const bytes = writeErgoDensity(water);
  assertEquals([...new Int32Array(bytes.buffer, 0, 6), ...new Float64Array(bytes.buffer, 24, 3)], [
    10002,
    2,
    5,
    7,
    1,
    0,
    224,
    0,
    2952,
  ]);
  assertEquals(writeErgoDensity({ ...water, densities: [csrIdentity(7)] })[4], 3);
});

Deno.test("readErgoDensity() reads the older header, big-endian and in single precision", async () => {
  const view = new DataView(new ArrayBuffer(32 + 280 + 4));
  [10001, 1, 1, 1, 1, 4, 0, 316].forEach((value, k) => view.setInt32(4 * k, value));
  for (const [field, value] of [[0, 0.75], [20, 1.5], [63, -2], [70, 2]]) {
    view.setFloat32(32 + 4 * field, value);
  }
  [1, 0, 0, 1].forEach((value, k) => view.setInt32(32 + 256 + 4 * k, value));
  const { shells: [shell], densities } = await readErgoDensity(new Uint8Array(view.buffer));
  assertEquals([shell.coefficients, shell.exponents, shell.center], [[0.75], [1.5], [0, 0, -2]]);
  assertEquals(densities[0].values[0], 2);
});

Deno.test("readErgoDensity() refuses a file cut at any length, by name", async () => {
  const bytes = writeErgoDensity({ shells: water.shells.slice(0, 1), densities: [csrIdentity(1)] });
  for (let length = 0; length < bytes.length; length++) {
    await assertRejects(
      () => readErgoDensity(file(bytes.slice(0, length), "cut.bin")),
      FormatError,
      "cut.bin: it is truncated",
    );
  }
});

Deno.test("readErgoDensity() refuses what is inconsistent, before allocating for it", async () => {
  const matrixStart = 48 + 5 * 536;
  const faults: [string, (view: DataView) => void][] = [
    ["not an Ergo density file", (view) => view.setInt32(0, 10003, true)],
    ["storage kind", (view) => view.setInt32(4, 4, true)],
    ["2000000000 shells", (view) => view.setInt32(8, 2e9, true)],
    ["header says 2000000000", (view) => view.setInt32(12, 2e9, true)],
    ["truncated", (view) => view.setFloat64(40, 1e12, true)],
    ["21 primitives", (view) => view.setInt32(48 + 512, 21, true)],
    ["outside", (view) => view.setInt32(matrixStart, 7, true)],
    ["twice", (view) => view.setInt32(matrixStart + 4 * 29, 0, true)],
    ["NaN", (view) => view.setFloat64(matrixStart + 8 * 28, NaN, true)],
  ];
  for (const [cause, damage] of faults) {
    const bytes = writeErgoDensity(water, { storage: "triplets" });
    damage(new DataView(bytes.buffer));
    await assertRejects(() => readErgoDensity(bytes), FormatError, cause);
  }
});

Deno.test("writeErgoDensity() refuses what the format cannot hold", () => {
  const long = Array.from({ length: 21 }, (_, k) => k + 1), [first, second] = water.shells;
  assertThrows(
    () =>
      writeErgoDensity({
        shells: [{ ...first, exponents: long, coefficients: long }],
        densities: [csrIdentity(1)],
      }),
    RangeError,
    "21 primitives",
  );
  assertThrows(
    () => writeErgoDensity({ ...water, densities: [csrIdentity(6)] }),
    RangeError,
    "7×7",
  );
  assertThrows(
    () =>
      writeErgoDensity({ shells: [first, second], densities: [csrFromDense([[1, 1], [0, 1]])] }),
    RangeError,
    "symmetric",
  );
});
