import { csrFromDense, csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { hasScipy, PYTHON } from "@testing/resources.ts";
import fc from "fast-check";
import { readMatrixFile, writeMatrixFile } from "../files/mod.ts";
import {
  describeMatrix,
  OUTPUT_FORMATS,
  type OutputFormat,
  readMatrix,
  writeMatrix,
} from "../mod.ts";
import { inFolder } from "../testing/assertions.ts";
import { entriesOf, listed } from "../testing/models.ts";

/** A square matrix of any pattern that includes the diagonal. */
const MATRICES = fc.record({ size: fc.integer({ min: 1, max: 12 }), complex: fc.boolean() }).chain(
  ({ size, complex }) => {
    const index = fc.nat(size - 1), value = fc.double({ noNaN: true, min: -1e300, max: 1e300 });
    return fc.tuple(
      fc.array(fc.tuple(index, index, value, value)),
      fc.constantFrom(undefined, "symmetric", "hermitian"),
    )
      .map(([list, mirror]) => {
        const entries = [...list, ...Array.from({ length: size }, (_, i) => [i, i, 1 / 3, 0])];
        return csrFromTriplets({
          ...{ rows: size, columns: size, scalar: complex ? "complex" : "real" },
          rowIndices: entries.map(([i]) => i),
          columnIndices: entries.map(([, j]) => j),
          values: entries.flatMap((entry) => entry.slice(2, complex ? 4 : 3)),
        }, { mirror });
      });
  },
);

for (const format of Object.keys(OUTPUT_FORMATS) as OutputFormat[]) {
  Deno.test(`a matrix written as ${format} reads back`, async () => {
    for (const matrix of fc.sample(MATRICES, { seed: 4, numRuns: 40 })) {
      const { matrix: back } = await readMatrix(writeMatrix(matrix, { format }), {
        triangle: "keep",
      });
      assertEquals([back.rows, back.scalar], [matrix.rows, matrix.scalar]);
      if (format !== "npy") assertEquals(back.columnIndices, matrix.columnIndices);
      if (format !== "cp2k") assertEquals(listed(entriesOf(back)), listed(entriesOf(matrix)));
      else {back.values.forEach((value, p) =>
          assertAlmostEquals(value, matrix.values[p], 1e-13 * Math.abs(value))
        );}
    }
  });
}

Deno.test("Matrix Market gets one triangle only if the other mirrors it exactly", async () => {
  const z = { re: 1, im: 2 }, conjugate = { re: 1, im: -2 };
  const zeroOnOneSide = csrFromTriplets({
    rows: 2,
    columns: 2,
    rowIndices: [0],
    columnIndices: [1],
    values: [0],
  });
  const cases: [CsrMatrix, string][] = [
    [csrFromDense([[1, 2], [2, 1]]), "symmetric"],
    [csrFromDense([[1, 2], [2 + 1e-15, 1]]), "general"],
    [csrFromDense([[1, z], [conjugate, 1]]), "hermitian"],
    [csrFromDense([[z, z], [z, 1]]), "symmetric"],
    [csrFromDense([[z, z], [conjugate, 1]]), "general"],
    [zeroOnOneSide, "general"],
  ];
  for (const [matrix, symmetry] of cases) {
    assertEquals((await describeMatrix(writeMatrix(matrix))).symmetry, symmetry);
  }
});

Deno.test("what a format cannot hold is refused before a byte is made", async () => {
  assertThrows(() => writeMatrix(csrFromDense([[1, 2]]), { format: "elsi" }), RangeError, "square");
  assertThrows(
    () => writeMatrix({ ...csrFromDense([[1]]), values: Float64Array.of(NaN) }),
    RangeError,
    "NaN",
  );
  assertThrows(
    () => writeMatrix(csrFromDense([[1, 0], [0, 0]]), { format: "cp2k" }),
    RangeError,
    "last row",
  );
  const wide = csrFromTriplets({
    rows: 70_000,
    columns: 70_000,
    rowIndices: [0],
    columnIndices: [0],
    values: [1],
  });
  assertThrows(() => writeMatrix(wide, { format: "npy" }), RangeError, "70000 × 70000");
  assertEquals(
    (await readMatrix(writeMatrix(wide, { format: "elsi", electrons: 5.9 }))).electrons,
    6,
  );
});

const SCIPY = `
import sys, numpy as np, scipy.io, scipy.sparse as sp, os
os.chdir(sys.argv[1])
for name in "real", "complex", "hermitian":
    A = np.load(f"{name}.npy")
    assert np.array_equal(scipy.io.mmread(f"{name}.mtx").toarray(), A), name
    assert np.array_equal(sp.load_npz(f"{name}.npz").toarray(), A), name
    for kind in "csr", "csc", "coo", "dia":
        sp.save_npz(f"{name}-{kind}.npz", sp.csr_matrix(A).asformat(kind), compressed=kind != "csc")
    sp.save_npz(f"{name}-bsr.npz", sp.bsr_matrix(A, blocksize=(2, 3)))
    np.save(f"{name}-swapped.npy", np.asfortranarray(A).astype(A.dtype.newbyteorder(">")))
    np.savez_compressed(f"{name}-dense.npz", A)
    scipy.io.mmwrite(f"{name}-array.mtx", A, precision=17)
for type in "i1", "i2", ">i4", "i8", "f4", "c8":
    np.save(f"small-{type.strip('>')}.npy", np.array([[1, -2], [3, 0]], type))`;

Deno.test({
  name: "SciPy reads what we write, and we read what it writes from that",
  ignore: !hasScipy,
  fn: () =>
    inFolder(async (folder) => {
      const table = <T>(rows: number, entry: (i: number, j: number) => T): T[][] =>
        Array.from({ length: rows }, (_, i) => Array.from({ length: 6 }, (_, j) => entry(i, j)));
      const matrices = {
        real: csrFromDense(
          table(4, (i, j) => (i + j) % 3 && Math.sin(i + 7 * j) * 10 ** (9 * i - 5 * j)),
        ),
        complex: csrFromDense(
          table(6, (i, j) => ({ re: Math.sin(i + 7 * j), im: Math.exp(i - j) })),
        ),
        hermitian: csrFromDense(table(6, (i, j) => ({ re: Math.cos(i * j), im: (i - j) / 7 }))),
      };
      for (const [name, matrix] of Object.entries(matrices)) {
        for (const format of ["mtx", "npy", "npz"]) {
          await writeMatrixFile(`${folder}/${name}.${format}`, matrix);
        }
      }
      const { success, stderr } = await new Deno.Command(PYTHON, { args: ["-c", SCIPY, folder] })
        .output();
      assert(success, new TextDecoder().decode(stderr));
      const expected: Record<string, CsrMatrix> = {
        ...matrices,
        small: csrFromDense([[1, -2], [3, 0]]),
      };
      const names = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) =>
        name.includes("-")
      );
      assertEquals(names.length, 30);
      for (const name of names) {
        const { matrix } = await readMatrixFile(`${folder}/${name}`);
        assertEquals(
          listed(entriesOf(matrix)),
          listed(entriesOf(expected[name.split("-")[0]])),
          name,
        );
      }
    }),
});
