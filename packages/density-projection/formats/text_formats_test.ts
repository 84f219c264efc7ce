import {
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { FormatError } from "@fermikit/matrix-io";
import { findBasisFile } from "../files.ts";
import { buildBasis, readBasisSet, readXyz } from "../mod.ts";
import { ERGO_BASIS, file, GAUSSIAN_BASIS, NWCHEM_BASIS, WATER } from "../testing/fixtures.ts";
import { shellsOf } from "../testing/saved_density.ts";

/** The text as other editors and programs save it. */
async function savedOtherwise(text: string): Promise<(string | Uint8Array)[]> {
  const utf16 = new Uint8Array(
    Uint16Array.from(`\uFEFF${text}`, (character) => character.charCodeAt(0)).buffer,
  );
  const gzipped = await new Response(
    new Blob([text]).stream().pipeThrough(new CompressionStream("gzip")),
  ).bytes();
  return [
    `\uFEFF${text}`,
    utf16,
    gzipped,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    text.replaceAll("\n", "\n\n"),
    text.replace(/ +/g, "\t"),
    `# saved by hand\n\n${text}\n\n`,
    text.trimEnd(),
    text.toUpperCase(),
    text.toLowerCase(),
    text.replace("0.82 ", "8.2D-01 "),
  ];
}

Deno.test("readXyz() converts to bohr and reads the file however it was saved", async () => {
  const atoms = await readXyz(file(WATER));
  assertEquals(atoms.map((atom) => atom.atomicNumber), [8, 1, 1]);
  assertAlmostEquals(atoms[1].position[0], 0.82 / 0.5291772083, 1e-15);
  const titled = (title: string) => WATER.replace("water, off the axes\n", title);
  const others = [
    titled("\n"),
    titled(""),
    titled("# note\n"),
    titled("C 1 2 3\n"),
    WATER.replace("O ", "8 ").replace("H ", "H1 "),
    WATER.replace("0.43", "0.43 -0.5 extra"),
  ];
  for (const variant of [...await savedOtherwise(WATER), ...others]) {
    assertEquals(await readXyz(file(variant)), atoms);
  }
  assertEquals(await readXyz(file(WATER.replaceAll(".", ",")), { decimalComma: true }), atoms);
});

Deno.test("readXyz() names what is wrong", async () => {
  const faults = [
    ["", "empty"],
    [WATER.replace("3\n", ""), "number of atoms"],
    [WATER.replace("3\n", "1000000000000\n"), "claims"],
    [WATER.replace("3\n", "4\n"), "truncated"],
    [WATER + WATER, "one geometry"],
    [WATER.replace("H ", "Xx "), "line 4"],
    [WATER.replace("0.31", "NaN"), "line 4, position"],
    [WATER.replace("0.31", "****"), "line 4, position"],
    [WATER.replace("0.31", "0,31"), "comma"],
    [WATER.replace("0.31", "1e300"), "beyond"],
    [
      WATER.replace("-0.61   0.42  -0.12", "0.82 0.31 0.43"),
      "atoms 2 (H) and 3 (H) are on the same spot",
    ],
  ];
  for (const [text, cause] of faults) {
    assertStringIncludes(
      (await assertRejects(() => readXyz(file(text, "a.xyz")), FormatError, cause)).message,
      "a.xyz",
    );
  }
});

Deno.test("readBasisSet() gives the same shells from every format, however it was saved", async () => {
  const atoms = await readXyz(file(WATER)), shells = await shellsOf(WATER, ERGO_BASIS);
  assertEquals(shells.map((shell) => shell.angularMomentum), [0, 0, 0, 0, 0, 0, 0, 1, 1, 2]);
  assertEquals(
    shells.slice(0, 5).map((shell) => shell.center),
    [2, 1, 2, 1, 0].map((a) => atoms[a].position),
  );
  const continued = ERGO_BASIS.replace("0.06  0.00", "0.06\n 0.00");
  for (const text of [continued, NWCHEM_BASIS, GAUSSIAN_BASIS]) {
    for (const variant of [text, ...await savedOtherwise(text)]) {
      assertEquals(buildBasis(atoms, await readBasisSet(file(variant))), shells);
    }
  }
});

Deno.test("readBasisSet() names what is wrong", async () => {
  const faults = [
    ["$ nothing\n", "empty"],
    [WATER, "instead of a basis set"],
    [ERGO_BASIS.slice(0, ERGO_BASIS.indexOf("10.40")), "truncated"],
    [ERGO_BASIS.replace("3    2    0", "1000000000000 2 0"), "claims"],
    [ERGO_BASIS.replace("0.90", "****"), "line 6, position"],
    [ERGO_BASIS.replace("0.82", "-0.82"), "exponent"],
    [ERGO_BASIS + ERGO_BASIS, "H is defined a second time"],
    [NWCHEM_BASIS.replace("END", ""), "truncated"],
    [NWCHEM_BASIS.replace("1.22  0.85", "1.22"), "2 coefficients"],
    [NWCHEM_BASIS + NWCHEM_BASIS, "second BASIS"],
    [GAUSSIAN_BASIS.replace("S    3", "S    2"), "shell type"],
    [GAUSSIAN_BASIS.replace("0.35", "0,35"), "comma"],
  ];
  for (const [text, cause] of faults) {
    await assertRejects(() => readBasisSet(file(text)), FormatError, cause);
  }
});

Deno.test("buildBasis() refuses a missing element, a core potential and shells beyond h", async () => {
  await assertRejects(
    () => shellsOf(WATER.replace("O ", "S "), ERGO_BASIS),
    RangeError,
    "element S",
  );
  await assertRejects(
    () => shellsOf(WATER, `${NWCHEM_BASIS}ECP\nO nelec 2\nO ul\n2 1.0 0.0\nEND`),
    RangeError,
    "core potential",
  );
  await assertRejects(
    () => shellsOf(WATER, `${GAUSSIAN_BASIS}O 0\nO-ECP 1 2\np potential\n1\n2 1.0 0.0`),
    RangeError,
    "core potential",
  );
  await assertRejects(
    () => shellsOf(WATER, NWCHEM_BASIS.replace("O    D", "O    I")),
    RangeError,
    "angular momentum 6",
  );
});

Deno.test("findBasisFile() takes a path, or a name in any spelling", () => {
  const folder = Deno.makeTempDirSync(), folders = [`${folder}/absent`, folder];
  try {
    Deno.writeTextFileSync(`${folder}/6-31Gss`, ERGO_BASIS);
    for (const name of [`${folder}/6-31Gss`, "6-31G**", "6-31gss"]) {
      assertEquals(findBasisFile(name, { folders }), `${folder}/6-31Gss`);
    }
    assertThrows(() => findBasisFile("6-31G*", { folders }), RangeError, "try 6-31Gss");
    assertThrows(() => findBasisFile("6-31G*", { folders: [] }), RangeError, "ergo-data");
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});
