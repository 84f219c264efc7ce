import { readMatrixFile } from "@fermikit/matrix-io/files";
import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";
import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { cellPath, hasSamples, repositoryPath, samplePath } from "@testing/resources.ts";
import { assertFails, callJson, chain, chainLevels, inFolder } from "../testing/cli.ts";

const LEVELS = chainLevels(20), files = { H: chain(20) };
const SQUARE = "# orbitals 1\n# electrons 1\n0 0 0 0 0 0 1\n1 0 0 0 0 -1 0\n0 1 0 0 0 -1 0\n";
const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
/** The weight of level j on the first site. */
const firstSite = (j: number) => 2 / 21 * Math.sin(Math.PI * (j + 1) / 21) ** 2;

Deno.test("selinv writes the resolvent, alone and on workers", () =>
  inFolder(files, async (path) => {
    for (const workers of [1, 2]) {
      const result = await callJson(
        "selinv",
        path("H"),
        "--shift",
        "-0.3,0.2",
        "--workers",
        `${workers}`,
        "--out",
        path("G.mtx"),
      );
      assertEquals([result.size, result.workers, Object.keys(result.seconds)], [20, workers, [
        "analyze",
        "factor",
        "invert",
      ]]);
      const { im } = csrEntry((await readMatrixFile(path("G.mtx"))).matrix, 0, 0);
      assertAlmostEquals(
        im,
        sum(LEVELS.map((e, j) => firstSite(j) * 0.2 / ((e + 0.3) ** 2 + 0.04))),
        1e-12,
      );
    }
  }));

Deno.test("inertia, dos and ldos agree with the levels of a chain", () =>
  inFolder(files, async (path) => {
    assertEquals((await callJson("inertia", path("H"), "--shifts", "-3,0,1.1,3")).counts, [
      0,
      10,
      14,
      20,
    ]);
    const lorentzians = (energy: number) =>
      sum(LEVELS.map((e) => 0.2 / Math.PI / ((e - energy) ** 2 + 0.01)));
    const { energies, dos } = await callJson(
      "dos",
      path("H"),
      "--range",
      "-1:1",
      "--points=5",
      "--broadening=0.1",
      "--out",
      path("d.csv"),
      "--plot",
      path("d.svg"),
    );
    assertEquals(energies, [-1, -0.5, 0, 0.5, 1]);
    energies.forEach((energy: number, at: number) =>
      assertAlmostEquals(dos[at], lorentzians(energy), 1e-9)
    );
    assertStringIncludes(Deno.readTextFileSync(path("d.csv")), `energy,dos\n-1,${dos[0]}\n`);
    assertStringIncludes(Deno.readTextFileSync(path("d.svg")), "Density of states (1/Ha)");
    const local = await callJson(
      "ldos",
      path("H"),
      "--energy",
      "-0.5",
      "--broadening=0.1",
      "--out",
      path("A.npz"),
    );
    assertAlmostEquals(local.dos, lorentzians(-0.5), 1e-9);
    const { re } = csrEntry((await readMatrixFile(path("A.npz"))).matrix, 0, 0);
    assertAlmostEquals(
      re,
      sum(LEVELS.map((e, j) => firstSite(j) * 0.1 / Math.PI / ((e + 0.5) ** 2 + 0.01))),
      1e-10,
    );
  }));

Deno.test("transport finds one channel in a chain's band, with the conductance quantum", () =>
  inFolder(files, async (path) => {
    const result = await callJson(
      "transport",
      path("H"),
      "--layer-size=1",
      "--unit=ev",
      "--energies",
      "-2.5,0.3",
      "--bias=100mV",
      "--density",
      path("P.mtx"),
      "--plot",
      path("t.svg"),
    );
    [0, 1].forEach((expected, at) => assertAlmostEquals(result.transmission[at], expected, 1e-6));
    assertAlmostEquals(result.current, 0.1 * 7.748091729e-5, 1e-11);
    assertAlmostEquals(csrEntry((await readMatrixFile(path("P.mtx"))).matrix, 9, 9).re, 1, 1e-6);
    const tube = await callJson(
      "transport",
      cellPath("nanotube"),
      "--direction=1",
      "--energies=-0.17",
    );
    assertAlmostEquals(tube.transmission[0], 2, 1e-5);
    await assertFails(["transport", path("H"), "--energies=0"], 2, "--layer-size");
    await assertFails(
      ["transport", cellPath("nanotube"), "--layer-size=80", "--energies=0"],
      2,
      "take 240",
      "nanotube.tsv",
    );
  }));

Deno.test("transport cuts a wire from a periodic model, with or without a direction", () =>
  inFolder({ square: SQUARE }, async (path) => {
    const channels = async (...args: string[]) =>
      (await callJson("transport", path("square"), "--energies=-1", ...args)).transmission[0];
    assertAlmostEquals(
      await channels("--supercell=6x4x1", "--layer-size=4", "--workers=1"),
      3,
      1e-8,
    );
    assertAlmostEquals(await channels("--direction=2", "--k=1/6,0,0"), 1, 1e-8);
    assertAlmostEquals(await channels("--direction=2", "--k=1/2,0,0"), 0, 1e-8);
    await assertFails(["transport", path("square"), "--energies=0"], 2, "--direction");
  }));

Deno.test("a supercell or k-mesh beyond the memory is refused before it is made", () =>
  inFolder({ square: SQUARE }, async (path) => {
    for (const option of ["--supercell", "--kmesh"]) {
      await assertFails(["solve", path("square"), option, "99999x99999x1"], 2, option, "GB");
    }
  }));

Deno.test("convert takes a folder, and spares the files in it", () =>
  inFolder({ "H.mtx": chain(3) }, async (path) => {
    assertEquals((await callJson("convert", path(""), path("out/H.npz"))).rows, 3);
    await assertFails(["convert", path(""), path("H.mtx")], 2, "overwrite the input");
  }));

Deno.test("convert says what a format cannot record, and keeps CP2K's in hartree", () =>
  inFolder({ cell: SQUARE.replace("electrons 1", "electrons 0.7") }, async (path) => {
    const siesta = repositoryPath("packages/matrix-io/testdata/examples/model.TSHS");
    const lastNote = async (...args: string[]) => (await callJson("convert", ...args)).notes.at(-1);
    assertStringIncludes(await lastNote(siesta, path("H.mtx")), "--unit rydberg");
    assertStringIncludes(
      await lastNote(path("cell"), path("H.csc"), "--supercell=3x3x1"),
      "--electrons 6.3",
    );
    await assertFails(["convert", siesta, path("H.csr")], 2, "always in hartree");
    await assertFails(["convert", siesta, path("H.mtx"), "--unit=ev"], 2, "always in rydberg");
    await callJson("convert", siesta, path("S.csr"), "--part=overlap");
  }));

Deno.test("an output holds what its suffix promises", () =>
  inFolder(files, async (path) => {
    assertEquals((await callJson("convert", path("H"), path("H.npz.gz"))).format, "npz");
    const { format, compressed, size } = await callJson("info", path("H.npz.gz"));
    assertEquals([format, compressed, size], ["npz", true, 20]);
    await assertFails(["dos", path("H"), "--plot", path("dos.png")], 2, "SVG");
    await assertFails(["dos", path("H"), "--out", "-"], 2, "/dev/stdout");
  }));

Deno.test("convert keeps the matrix in every format, and info describes it", () =>
  inFolder(files, async (path) => {
    const { matrix } = await readMatrixFile(path("H"));
    for (const format of ["mtx", "npz", "npy", "elsi", "pexsi", "cp2k", "cp2k-binary"]) {
      await callJson("convert", path("H"), path(format), "--format", format);
      assertEquals(
        csrEntry((await readMatrixFile(path(format))).matrix, 19, 18),
        csrEntry(matrix, 19, 18),
      );
      assertEquals((await callJson("info", path(format))).size, 20);
    }
    await assertFails(["convert", path("H"), path("H"), "--format=mtx"], 2, "input");
    const tiled = await callJson(
      "info",
      cellPath("square"),
      "--supercell=9x9x1",
      "--plot",
      path("s.svg"),
    );
    assertEquals([tiled.size, tiled.entries], [81, 729]);
    assertStringIncludes(Deno.readTextFileSync(path("s.svg")), `${tiled.factorNonzeros} entries`);
  }));

Deno.test(
  "project writes a density in the new basis",
  { ignore: !hasSamples },
  () =>
    inFolder({}, async (path) => {
      const file = (name: string) => samplePath(`ergo/water-sto3g-to-631gs/${name}`);
      const result = await callJson(
        "project",
        file("source-density.bin"),
        "--geometry",
        file("target.xyz"),
        "--basis",
        file("target.basis"),
        "--out",
        path("new.bin"),
      );
      assertAlmostEquals(result.electrons, 10, 1e-8);
      assertEquals(
        Deno.statSync(path("new.bin")).size,
        Deno.statSync(file("projected-density.bin")).size,
      );
    }),
);
