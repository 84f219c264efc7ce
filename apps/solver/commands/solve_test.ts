import { readMatrixFile } from "@fermikit/matrix-io/files";
import { traceOfProduct } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { hasMpi, launchMpi } from "@testing/ranks.ts";
import { cellPath, cp2kPath, DENO_RUN, repositoryPath } from "@testing/resources.ts";
import { existsSync } from "node:fs";
import { assertFails, call, callJson, chain, chainLevels, inFolder } from "../testing/cli.ts";

const MAIN = repositoryPath("apps/solver/main.ts");
const listing = (folder: string) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("solve reports the exact energy and writes matrices that reproduce it", () =>
  inFolder({ H: chain(30) }, async (path) => {
    const exact = 2 * chainLevels(30).slice(0, 15).reduce((a, b) => a + b),
      { matrix: H } = await readMatrixFile(path("H"));
    for (const method of ["pexsi", "diagonalize", "purify"]) {
      const out = path(`new/${method}`),
        result = await callJson(
          "solve",
          path("H"),
          "--electrons=30",
          "--method",
          method,
          "--out",
          out,
        );
      assertAlmostEquals(result.bandEnergy, exact, 3e-6);
      assertEquals([result.size, result.unit, result.method, Object.keys(result.seconds)], [
        30,
        "hartree",
        method,
        ["read", "solve", "write"],
      ]);
      assertEquals(listing(out), [
        "density.mtx",
        "energy-density.mtx",
        "free-energy-density.mtx",
        "result.json",
      ]);
      assertAlmostEquals(
        traceOfProduct((await readMatrixFile(`${out}/density.mtx`)).matrix, H).re,
        exact,
        3e-6,
      );
      assertEquals(JSON.parse(Deno.readTextFileSync(`${out}/result.json`)), result);
    }
    const { stdout } = await call(
      "solve",
      path("H"),
      "--electrons=30",
      "--band-edges",
      "--mulliken",
      "--plot",
      path("n.svg"),
    );
    assertStringIncludes(stdout, "gap 0.2025");
    assertStringIncludes(stdout, "1.000000 1.000000");
    assertStringIncludes(Deno.readTextFileSync(path("n.svg")), "Fermi level");
  }));

Deno.test("solve names its files by spin, k-point and lattice vector", () =>
  inFolder({}, async (path) => {
    const only = ["--matrices=density", "--out"];
    const oxygen = await callJson(
      "solve",
      cp2kPath("o2"),
      "--electrons=12",
      "--format=npz",
      ...only,
      path("spin"),
    );
    assertAlmostEquals(oxygen.moment, 2, 1e-6);
    assertEquals(listing(path("spin")), [
      "density-down.npz",
      "density-up.npz",
      "density.npz",
      "result.json",
    ]);
    await callJson(
      "solve",
      cp2kPath("silicon_k"),
      "--electrons=8",
      "--weights=equal",
      ...only,
      path("set"),
    );
    assert(existsSync(path("set/density-k8.mtx")));
    const mesh = await callJson(
      "solve",
      cellPath("aluminium"),
      "--kmesh=4x4x4",
      ...only,
      path("mesh"),
    );
    assertAlmostEquals(mesh.chemicalPotential, 0.2537796366, 1e-9);
    assertEquals(listing(path("mesh")), ["density.tsv", "result.json"]);
  }));

Deno.test("a failed solve exits with 1 or 2 and leaves nothing behind", () =>
  inFolder({ "density.mtx": chain(5), S: chain(5) }, async (path) => {
    const H = path("density.mtx"), out = ["--electrons=5", "--out", path("out")];
    await assertFails(["solve", H, "--method=purify", ...out], 1, "gap");
    await assertFails(["solve", H, path("S"), ...out], 2, "overlap", "swap", path("S"));
    await assertFails(["solve", H, "--electrons=5", "--out", path(".")], 2, "input");
    await assertFails(["solve", H, "--electrons=5", "--out", path("S/below")], 2, path("S"));
    assertEquals(listing(path(".")), ["S", "density.mtx"]);
  }));

const SQUARE = ["solve", cellPath("square"), "--supercell=12x9x1", "--method=pexsi"];

for (const flavor of ["openmpi", "mpich"] as const) {
  Deno.test(`solve under ${flavor} gives the workers' answer, and an error, once`, {
    ignore: !hasMpi(flavor),
  }, async () => {
    const expected = await callJson(...SQUARE, "--workers=2");
    const { code, stdout, stderr } = await launchMpi([
      MAIN,
      ...SQUARE,
      "--mpi",
      "--ranks-per-pole=2",
      "--json",
    ], { ranks: 2, flavor });
    assertEquals(code, 0, stderr);
    assertAlmostEquals(JSON.parse(stdout).bandEnergy, expected.bandEnergy, 1e-7 * 108);
    const failed = await launchMpi([MAIN, ...SQUARE, "--mpi", "--electrons=999"], {
      ranks: 2,
      flavor,
    });
    assertEquals(
      [failed.code, failed.stderr.match(/999 electrons/g)?.length],
      [2, 1],
      failed.stderr,
    );
    const piped = await launchMpi([MAIN, "solve", "-", "--mpi"], { ranks: 2, flavor });
    assertStringIncludes(piped.stderr, "standard input with --mpi");
    const apart = await launchMpi([MAIN, ...SQUARE], { ranks: 2, flavor });
    assertStringIncludes(apart.stderr, "add --mpi");
  });
}

Deno.test("the process takes paths from where it was typed, and --mpi without MPI says what to install", () =>
  inFolder({ H: chain(4) }, async (path) => {
    const launch = async (...args: string[]) => {
      const env = { FERMIKIT_CWD: path("."), FERMIKIT_MPI: path("absent.so") };
      const { code, stderr } = await new Deno.Command(Deno.execPath(), {
        args: [...DENO_RUN, MAIN, ...args],
        env,
      }).output();
      return { code, stderr: new TextDecoder().decode(stderr) };
    };
    assertEquals(await launch("solve", "H", "--electrons=4", "--out=here"), {
      code: 0,
      stderr: "",
    });
    assert(existsSync(path("here/result.json")));
    const { code, stderr } = await launch("solve", "H", "--mpi");
    assertEquals([code, stderr.includes("install Open MPI")], [2, true], stderr);
  }));

Deno.test("an output to /dev/stdout continues the file that the shell has opened", () =>
  inFolder({ H: chain(4), log: "earlier\n" }, async (path) => {
    const command = [
      Deno.execPath(),
      ...DENO_RUN,
      MAIN,
      "dos",
      "H",
      "--points=2",
      "--out=/dev/stdout",
    ];
    await new Deno.Command("sh", {
      args: ["-c", '"$@" >> log', "sh", ...command],
      cwd: path("."),
      env: { FERMIKIT_CWD: path(".") },
    }).output();
    assertStringIncludes(Deno.readTextFileSync(path("log")), "earlier\nenergy,dos\n");
  }));
