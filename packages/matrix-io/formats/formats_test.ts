import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describeMatrix, readMatrix, readSystem } from "../mod.ts";
import { assertHolds, assertRefused, inPieces, named } from "../testing/assertions.ts";
import * as binary from "../testing/binary_files.ts";
import {
  COMPLEX,
  CRYSTAL,
  CRYSTAL_COMPLEX,
  CRYSTAL_DOWN,
  encode,
  FIXTURES,
  lower,
  REAL,
  scaled,
  upper,
} from "../testing/fixtures.ts";
import { CELLS, entriesOf, entryAt, listed, model, range } from "../testing/models.ts";
import * as text from "../testing/text_files.ts";

for (const fixture of FIXTURES) {
  Deno.test(`${fixture.name}: is recognized and read from bytes, a Blob and a stream`, async () => {
    const bytes = encode(fixture.content);
    for (const hamiltonian of [bytes, new Blob([bytes.slice()]), inPieces(bytes, 7)]) {
      const system = await readSystem({ hamiltonian });
      assertEquals(system.format, fixture.format);
      assertHolds(system, fixture);
      const { format, rows, columns } = await describeMatrix(bytes);
      assertEquals([format, rows, columns], [fixture.format, system.size, system.size]);
    }
  });
}

Deno.test("Matrix Market: every layout, field and symmetry", async () => {
  const cases: [string, string, number[]][] = [
    ["array real general", "2 3\n1\n2\n3\n4\n5\n6", [1, 3, 5, 2, 4, 6]],
    ["array integer symmetric", "2 2\n1\n2\n3", [1, 2, 2, 3]],
    ["array complex hermitian", "2 2\n1 0\n2 3\n4 0", [1, 0, 2, -3, 2, 3, 4, 0]],
    ["array complex symmetric", "2 2\n1 5\n2 3\n4 0", [1, 5, 2, 3, 2, 3, 4, 0]],
    ["array real skew-symmetric", "2 2\n7", [0, -7, 7, 0]],
    ["array real skew-symmetric", "2 2\n0\n7\n0", [0, -7, 7, 0]],
    ["coordinate pattern symmetric", "2 2 2\n2 1\n2 2", [1, 1, 1]],
    ["coordinate complex skew-symmetric", "2 2 1\n2 1 1 2", [-1, -2, 1, 2]],
    ["coordinate real symmetric", "2 2 1\n1 2 4", [4, 4]],
    ["coordinate integer general", "1 3 3\n1 3 1\n1 1 0\n1 3 2", [0, 3]],
    ["coordinate real general", "2 2 0", []],
  ];
  for (const [banner, body, values] of cases) {
    const { matrix } = await readMatrix(named(`%%%%MatrixMarket matrix ${banner}\n%\n\n${body}`));
    assertEquals([...matrix.values], values, banner);
  }
});

Deno.test("Matrix Market: positions past 2³² stay distinct", async () => {
  const body = "70000 70000 3\n1 1 1\n47297 61357 2\n61357 47297 3\n";
  const { matrix } = await readMatrix(
    named(`%%MatrixMarket matrix coordinate real general\n${body}`),
  );
  assertEquals(entriesOf(matrix).map(({ i, j, re }) => [i, j, re]), [[0, 0, 1], [47296, 61356, 2], [
    61356,
    47296,
    3,
  ]]);
});

Deno.test("Matrix Market: a body at odds with the header is refused at its line", async () => {
  const read = (body: string) =>
    readMatrix(named(`%%MatrixMarket matrix coordinate real general\n${body}`));
  await assertRefused(read("2 2 2\n1 1 1 0\n2 2 1 0\n"), /line 3: expected 3 numbers .* found 4/);
  await assertRefused(
    read("2 2 2\n1 1 1.0\n0 1 1.0\n"),
    /line 4: the row 0 is not an integer from 1 to 2/,
  );
  await assertRefused(
    read("2 2 1\n1 1 1.0\n2 2 1.0\n"),
    /line 4: there are more entries than the 1/,
  );
  await assertRefused(read("2 2 2\n1 1 1.00000000\n"), /truncated, it ends after 1 of 2/);
  await assertRefused(readMatrix(named("2 2 2\n1 1 1.5\n2 2 1.5\n")), /no known format/);
});

Deno.test("one triangle where both are promised needs --triangle", async () => {
  const dense = binary.denseNpy(upper(COMPLEX), 4);
  for (const content of [text.marketText(lower(COMPLEX), 4), dense]) {
    await assertRefused(
      readSystem({ hamiltonian: named(content) }),
      /only the \w+ triangle.*--triangle mirror/,
    );
    assertHolds(await readSystem({ hamiltonian: named(content) }, { triangle: "mirror" }), {
      hamiltonians: [COMPLEX],
    });
  }
  assertEquals(listed(entriesOf((await readMatrix(dense)).matrix)), listed(upper(COMPLEX)));
});

Deno.test("both triangles under a symmetric banner are not counted twice", async () => {
  const hamiltonian = named(text.marketText(REAL, 4, "symmetric"));
  await assertRefused(readSystem({ hamiltonian }), /appear in both.*--triangle keep/);
  assertHolds(await readSystem({ hamiltonian }, { triangle: "keep" }), { hamiltonians: [REAL] });
});

Deno.test("PEXSI: data after the values needs --scalar, unless it is a vector", async () => {
  const stale = [
    binary.join(binary.pexsiFile(REAL, 4), binary.doubles(1, 2)),
    `${text.pexsiText(REAL, 4)} 1 2`,
  ];
  for (const content of stale) {
    await assertRefused(
      readSystem({ hamiltonian: named(content) }),
      /--scalar real or --scalar complex/,
    );
    assertHolds(await readSystem({ hamiltonian: named(content) }, { scalar: "real" }), {
      hamiltonians: [REAL],
    });
  }
  const system = await readSystem({
    hamiltonian: named(`${text.pexsiText(REAL, 4)} 1 2 3 4`.replaceAll("\n", " ")),
  });
  assertHolds(system, { hamiltonians: [REAL] });
  assertStringIncludes(system.notes[0], "ignored");
});

Deno.test("CP2K: DBCSR's complex single precision, and appended steps", async () => {
  const hamiltonian = binary.cp2kRecords(COMPLEX, binary.floats);
  assertHolds(await readSystem({ hamiltonian }, { scalar: "complex" }), {
    hamiltonians: [COMPLEX],
  });
  await assertRefused(readMatrix(named(text.cp2kText(REAL).repeat(2))), /appear twice/);
});

Deno.test("SIESTA: the facts of the run come with the matrices", async () => {
  for (const version of ["hsx2", "tshs"] as const) {
    const { unit, electrons, kT, fermiLevel, kmesh, spin, atomOffsets } = await describeMatrix(
      binary.siestaFile(version, [CRYSTAL, CRYSTAL_DOWN], CRYSTAL),
    );
    assertEquals(
      [unit, electrons, kT, fermiLevel, kmesh, spin, [...atomOffsets!]],
      ["rydberg", 4, 1 / 512, -0.25, [6, 4, 1], "collinear", [0, 2, 3]],
    );
  }
  const { electrons, kT } = await describeMatrix(binary.siestaFile("hsx0", [CRYSTAL], CRYSTAL));
  assertEquals([electrons, kT], [4, 1 / 512]);
});

Deno.test("SIESTA: in a spinor, the stored row is the column and R is reversed", async () => {
  for (const count of [4, 8]) {
    const h = range(count).map((n) =>
      model(10 + n, { size: 3, cells: CELLS }).map((e, p) => ({ ...e, re: e.re + p }))
    );
    const system = await readSystem({ hamiltonian: binary.siestaFile("hsx1", h, CRYSTAL) });
    assert(system.kind === "periodic");
    assertEquals([system.spin, system.size, [...system.atomOffsets!]], ["spinor", 6, [0, 4, 6]]);
    const H = entriesOf(system.hamiltonians[0]), S = entriesOf(system.overlap!);
    for (const { cell: [x, y], i, j, re } of CRYSTAL) {
      const [h1, h2, h3, h4, h5 = 0, h6 = 0, h7 = h3, h8 = h4] = h.map((part) =>
        entryAt(part, i, j, [x, y, 0]).re
      );
      const block = [[0, 0], [0, 1], [1, 0], [1, 1]].map(([s, t]) =>
        entryAt(H, 2 * j + s, 2 * i + t, [-x, -y, 0])
      );
      assertEquals(
        `${block.map(({ re, im }) => [re, im])}`,
        `${[h1, h5, h3, -h4, h7, h8, h2, h6]}`,
      );
      assertEquals(entryAt(S, 2 * i + 1, 2 * j + 1, [x, y, 0]).re, re);
    }
  }
});

Deno.test("SIESTA: entries that fold onto one position add up", async () => {
  const hamiltonian = binary.siestaFile("tshs", [REAL], REAL, [[0, 0, 0], [0, 0, 0], [0, 0, 0]]);
  const tripled = scaled(REAL, 3).filter(({ i, j }) => i < 3 && j < 3);
  assertHolds(await readSystem({ hamiltonian }), { hamiltonians: [tripled], overlap: tripled });
});

Deno.test("ABACUS: spins, steps and the roles that files declare", async () => {
  const file = (entries: typeof CRYSTAL, options: Parameters<typeof text.abacusText>[2]) =>
    named(text.abacusText(entries, 3, { newer: true, ...options }));
  const hamiltonian = file(CRYSTAL, { matrix: "H", spins: 2 }),
    overlap = file(scaled(CRYSTAL, 2), { matrix: "S" });
  const spinDown = file(CRYSTAL_DOWN, { matrix: "H", spins: 2, spin: 2 });
  const system = await readSystem({ hamiltonian, spinDown, overlap });
  assertHolds(system, { hamiltonians: [CRYSTAL, CRYSTAL_DOWN], overlap: scaled(CRYSTAL, 2) });
  assertEquals([system.spin, system.unit, system.fermiLevel], ["collinear", "rydberg", 1]);
  await assertRefused(readSystem({ hamiltonian, overlap }), /one of two spins.*--spin-down/);
  await assertRefused(readSystem({ hamiltonian: overlap, overlap: hamiltonian }), /swap H and S/);

  for (const newer of [false, true]) {
    const steps = [scaled(CRYSTAL_COMPLEX, 2), CRYSTAL_COMPLEX].map((H) =>
      text.abacusText(H, 4, { matrix: "H", newer })
    );
    const last = await readSystem({ hamiltonian: named(steps.join("")) });
    assertHolds(last, { hamiltonians: [CRYSTAL_COMPLEX] });
    assertEquals([last.spin, last.notes[0]], ["spinor", "input holds 2 steps; the last was taken"]);
  }
});

Deno.test("DFTB+: several k-points need --weights", async () => {
  const hamiltonian = named(text.dftbDenseText([REAL, COMPLEX], 4));
  await assertRefused(readSystem({ hamiltonian }), /--weights equal/);
  await assertRefused(readSystem({ hamiltonian }, { weights: [1] }), /needs 2 positive numbers/);
  const system = await readSystem({ hamiltonian, overlap: hamiltonian }, { weights: [1, 3] });
  assert(system.kind === "k-points");
  assertEquals(system.points.map(({ weight }) => weight), [0.25, 0.75]);
  assertEquals(listed(entriesOf(system.points[1].overlap!)), listed(COMPLEX));
});

Deno.test("NumPy: what is not a matrix of numbers is refused with the remedy", async () => {
  await assertRefused(
    readMatrix(binary.npyFile("|O", [1, 1], binary.doubles(0))),
    /pickled.*save_npz/,
  );
  await assertRefused(
    readMatrix(binary.npyFile("<f8", [1, 1, 1], binary.doubles(0))),
    /shape \(1, 1, 1\)/,
  );
  const array = binary.denseNpy(REAL, 4);
  await assertRefused(readMatrix(binary.join(array, array)), /several arrays/);
  await assertRefused(
    readMatrix(binary.zipFile({ "a.npy": array, "b.npy": array })),
    /"a, b".*named H and S/,
  );
});

Deno.test("NumPy: a flipped bit in an archive fails its checksum", async () => {
  const archive = binary.zipFile({ "a.npy": binary.denseNpy(REAL, 4) }, 0);
  archive[150] ^= 1;
  await assertRefused(readMatrix(archive), /truncated or damaged/);
});

Deno.test("files that do not belong together are refused", async () => {
  const hamiltonian = named(text.marketText(REAL, 4), "H");
  await assertRefused(
    readSystem({ hamiltonian, overlap: named(text.marketText(REAL, 5), "S") }),
    /S: its order is 5.* H is 4/,
  );
  const periodic = named(text.wannierText(CRYSTAL_COMPLEX, 4));
  await assertRefused(
    readSystem({ hamiltonian: periodic, overlap: hamiltonian }),
    /one matrix but .* periodic model/,
  );
  await assertRefused(
    readSystem({ hamiltonian: periodic, spinDown: named(text.cp2kText(REAL)) }),
    /in hartree but .* in ev/,
  );
});
