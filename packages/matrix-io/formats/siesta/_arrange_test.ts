import { csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertEquals } from "@std/assert";
import { arrange } from "./_arrange.ts";

Deno.test("arrange() sorts short and long rows alike, for one matrix after another", () => {
  const size = 600, lengths = Array.from({ length: size }, (_, i) => i % 2 === 0 ? 3 : 40);
  const rowIndices = lengths.flatMap((length, i) => new Array<number>(length).fill(i));
  const columnIndices = rowIndices.map((_, p) => p * 277 % size), starts = new Int32Array(size + 1);
  lengths.forEach((length, i) => starts[i + 1] = starts[i] + length);
  const pattern = { size, starts, columns: Int32Array.from(columnIndices) };
  const toMatrix = arrange({ fail: (cause) => new Error(cause) }, pattern, [[0, 0, 0]]);
  const stored = [1, -2, 3].map((factor) =>
    Float64Array.from(rowIndices, (_, p) => factor * p + 1)
  );
  assertEquals(
    stored.map((values) => toMatrix(values.slice()).images[0].matrix),
    stored.map((values) =>
      csrFromTriplets({ rows: size, columns: size, rowIndices, columnIndices, values })
    ),
  );
});
