import { assertEquals, assertThrows } from "@std/assert";
import { BlockLayout, BlockMatrix } from "../mod.ts";
import { decodeBlockMatrix, encodeBlockMatrix, loadBlockMatrix, saveBlockMatrix } from "./mod.ts";

const SMALL = BlockMatrix.identity(new BlockLayout([2, 1]));

function smallFile(): Uint8Array {
  const bytes: number[] = [];
  encodeBlockMatrix(SMALL, (chunk) => bytes.push(...chunk));
  return Uint8Array.from(bytes);
}

Deno.test("a file cut at any length is refused as truncated, by name", () => {
  const bytes = smallFile();
  for (let length = 0; length < bytes.length; length++) {
    const read = () => decodeBlockMatrix(bytes.subarray(0, length), { name: "S.blocks" });
    assertThrows(read, RangeError, "S.blocks: it is truncated");
  }
});

Deno.test("a damaged file is refused before anything large is allocated", () => {
  const faults: [word: number, value: number, message: string][] = [
    [0, 1, "no block-sparse matrix"],
    [2, 2, "version 2"],
    [5, 9, "header is damaged"],
    [6, 2e9, "truncated"],
    [8, 0, "block sizes are damaged"],
    [12, -1, "truncated"],
    [13, 1, "block at (1, 0)"],
    [16, 2, "block at (1, 2)"],
    [18, -1, "NaN"],
  ];
  for (const [word, value, message] of faults) {
    const bytes = smallFile();
    new Int32Array(bytes.buffer)[word] = value;
    assertThrows(() => decodeBlockMatrix(bytes), RangeError, message);
  }
  assertThrows(() => decodeBlockMatrix(Uint8Array.of(...smallFile(), 0)), RangeError, "follow");
  const layout = new BlockLayout([1, 2]);
  assertThrows(() => decodeBlockMatrix(smallFile(), { layout }), RangeError, "does not match");
});

Deno.test("a matrix of several sections comes back from disk", () => {
  const folder = Deno.makeTempDirSync(), path = `${folder}/A.blocks`;
  try {
    const A = BlockMatrix.identity(new BlockLayout(Array(250).fill(100)), { precision: "single" });
    saveBlockMatrix(A, path);
    assertEquals(loadBlockMatrix(path).storage, A.storage);
    assertThrows(() => loadBlockMatrix(`${folder}/absent`), RangeError, "absent");
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});
