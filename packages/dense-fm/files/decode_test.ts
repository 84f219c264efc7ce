import { assertEquals, assertThrows } from "@std/assert";
import { DenseMatrix } from "../mod.ts";
import { decodeMatrix, encodeMatrix, type EncodeOptions } from "./mod.ts";

const A = DenseMatrix.from([[1.25, { re: -2, im: 1e-300 }], [Math.PI, 4000]]);

function encoded(matrix: DenseMatrix, options: EncodeOptions): Uint8Array {
  const bytes: number[] = [];
  encodeMatrix(matrix, (chunk) => bytes.push(...chunk), options);
  return Uint8Array.from(bytes);
}

function decodeText(text: string): DenseMatrix {
  return decodeMatrix(new TextEncoder().encode(text));
}

Deno.test("the formats of version 1 are as documented", () => {
  const text = encoded(A, { format: "text", comment: "H", digits: 3 });
  assertEquals(new TextDecoder().decode(text).split("\n"), [
    "%fermikit-dense 1 text complex double 2 2",
    "% H",
    "1.25e+0 0.00e+0",
    "3.14e+0 0.00e+0",
    "-2.00e+0 1.00e-300",
    "4.00e+3 0.00e+0",
    "",
  ]);
  const header = new TextEncoder().encode("%fermikit-dense 1 binary real single 1 1\n");
  const one = DenseMatrix.identity(1, { precision: "single" });
  assertEquals([...encoded(one, {})], [...header, 0, 0, 0x80, 0x3f]);
});

Deno.test("decodeMatrix() refuses a file cut at any length, or with more than it says", () => {
  for (const format of ["binary", "text"] as const) {
    const bytes = encoded(A, { format });
    for (let length = 0; length < bytes.length; length++) {
      assertThrows(() => decodeMatrix(bytes.subarray(0, length)), RangeError, "truncated");
    }
    assertThrows(() => decodeMatrix(Uint8Array.of(...bytes, 49, 10)), RangeError, "goes on");
  }
});

Deno.test("decodeMatrix() refuses false sizes, later versions and entries that are not numbers", () => {
  const refuses = (text: string, part: string) =>
    assertThrows(() => decodeText(text), RangeError, part);
  refuses("%fermikit-dense 1 binary real double 1000000 1000000\n", "truncated");
  refuses("%fermikit-dense 2 text real double 1 1\n1\n", "version is 2");
  refuses("%fermikit-dense 1 text real double -1 1\n", "damaged");
  refuses("%%MatrixMarket matrix array real general\n", "does not start");
  for (const entry of ["NaN", "Infinity", "****", "1e999", "0x10", "1 2"]) {
    refuses(`%fermikit-dense 1 text real double 2 1\n1\n${entry}\n`, "line 3");
  }
});

Deno.test("decodeMatrix() takes CRLF, a byte-order mark, blank lines and long files", () => {
  const edited = decodeText("\ufeff%fermikit-dense 1 text real double 2 1\r\n\r\n\t.5\r\n-1E2\r\n");
  assertEquals([...edited.toColumnMajor()], [0.5, -100]);
  for (const [rows, columns] of [[50, 150], [0, 3]]) {
    const B = new DenseMatrix(rows, columns).fillRandom();
    assertEquals(decodeMatrix(encoded(B, { format: "text" })).toColumnMajor(), B.toColumnMajor());
  }
});
