import { assertEquals } from "@std/assert";
import { cp2kPath } from "@testing/resources.ts";
import { csrFromDense, csrFromTriplets, type CsrMatrix } from "../csr/mod.ts";
import { type Cp2kCsrOptions, encodeCp2kCsr } from "./cp2k.ts";

function encode(matrix: CsrMatrix, options?: Cp2kCsrOptions): Uint8Array {
  return Uint8Array.from([...encodeCp2kCsr(matrix, options)].flatMap((chunk) => [...chunk]));
}

function fromTable(table: number[][]): CsrMatrix {
  const size = table.at(-1)![0];
  return csrFromTriplets({
    rows: size,
    columns: size,
    scalar: table[0].length === 3 ? "real" : "complex",
    rowIndices: Int32Array.from(table, ([row]) => row - 1),
    columnIndices: Int32Array.from(table, ([, column]) => column - 1),
    values: Float64Array.from(table.flatMap((line) => line.slice(2))),
  });
}

Deno.test("encodeCp2kCsr() reproduces CP2K's text byte for byte", () => {
  const text = Deno.readTextFileSync(cp2kPath("o2/o2-KS_SPIN_1-1_0.csr"));
  const table = text.trim().split("\n").map((line) => line.trim().split(/ +/).map(Number));
  assertEquals(new TextDecoder().decode(encode(fromTable(table))), text);
});

Deno.test("encodeCp2kCsr() reproduces CP2K's records byte for byte", () => {
  const bytes = Deno.readFileSync(cp2kPath("aluminium/aluminium-S_SPIN_1-1_0.csr"));
  const view = new DataView(bytes.buffer);
  const table = Array.from({ length: bytes.length / 24 }, (_, k) => [
    view.getInt32(24 * k + 4, true),
    view.getInt32(24 * k + 8, true),
    view.getFloat64(24 * k + 12, true),
  ]);
  assertEquals(encode(fromTable(table), { format: "binary" }), bytes);
});

Deno.test("encodeCp2kCsr() keeps a triangle and the entries from a threshold on", () => {
  const A = csrFromDense([[0.9999999, { re: 0, im: -0.5 }], [{ re: 0, im: 0.5 }, 0.25]]);
  const options = { upperTriangle: true, threshold: 0.5, precision: "single" } as const;
  assertEquals(new TextDecoder().decode(encode(A, options)).split("\n"), [
    "       1       1           0.100000E+01           0.000000E+00",
    "       1       2           0.000000E+00          -0.500000E+00",
    "",
  ]);
  const { buffer } = encode(A, { ...options, format: "binary" });
  assertEquals([...new Int32Array(buffer, 20, 4), new Float32Array(buffer)[10]], [
    16,
    16,
    1,
    2,
    -0.5,
  ]);
});
