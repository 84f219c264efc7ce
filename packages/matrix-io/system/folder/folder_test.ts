import { assert, assertEquals } from "@std/assert";
import { gzipSync } from "fflate";
import { type ReadOptions, readSystem, type System } from "../../mod.ts";
import { assertHolds, assertRefused, named } from "../../testing/assertions.ts";
import {
  COMPLEX,
  CRYSTAL,
  CRYSTAL_DOWN,
  encode,
  REAL,
  scaled,
  upper,
} from "../../testing/fixtures.ts";
import { CELLS, type Entry, inCell } from "../../testing/models.ts";
import {
  cp2kOutput,
  cp2kText,
  marketText,
  shiftsText,
  wannierText,
} from "../../testing/text_files.ts";

type Files = Record<string, string | Uint8Array>;

function read(files: Files, options?: ReadOptions): Promise<System> {
  return readSystem({
    hamiltonian: Object.entries(files).map(([name, content]) => named(content, `run/${name}`)),
  }, options);
}

function numbered(prefix: string, matrices: Entry[][], complex = false): Files {
  return Object.fromEntries(
    matrices.map((M, n) => [`a-${prefix}_${n + 1}-1_0.csr`, cp2kText(M, complex)]),
  );
}

const ALL_CELLS = [...CELLS, [5, 0, 0] as const];
const images = (prefix: string, entries: Entry[]): Files =>
  numbered(prefix, ALL_CELLS.map((cell) => inCell(entries, cell)));
const weightsIn = (system: System): number[] =>
  system.kind === "k-points" ? system.points.map(({ weight }) => weight) : [];

Deno.test("CP2K's images: two spins, empty files, and upper triangles completed from −R", async () => {
  const S = scaled(CRYSTAL, 2);
  for (const cut of [(entries: Entry[]) => entries, upper]) {
    const files = {
      ...images("KS_SPIN_1_R", cut(CRYSTAL)),
      ...images("KS_SPIN_2_R", cut(CRYSTAL_DOWN)),
      ...images("S_SPIN_1_R", cut(S)),
    };
    const system = await read({ ...files, "a.out": cp2kOutput(ALL_CELLS) });
    assertHolds(system, { hamiltonians: [CRYSTAL, CRYSTAL_DOWN], overlap: S });
    assertEquals([system.spin, system.unit], ["collinear", "hartree"]);
    await assertRefused(read(files), /Cannot read run: only CP2K's output/);
    await assertRefused(
      read({ ...files, "a.out": cp2kOutput(CELLS) }),
      /lists 9 cell images but there are files for 10/,
    );
  }
});

Deno.test("CP2K's k-points: the table's five decimals become exact again", async () => {
  const table = cp2kOutput([], [[1 / 81, 0, 0, 0], [80 / 81, 1 / 3, -4 / 9, 0.123456]]);
  const system = await read({
    ...numbered("KS_SPIN_1_K", [REAL, COMPLEX], true),
    "a.log.gz": gzipSync(encode(table)),
  });
  assert(system.kind === "k-points");
  assertEquals([weightsIn(system), system.points[1].k!.slice(0, 2)], [[1 / 81, 80 / 81], [
    1 / 3,
    -4 / 9,
  ]]);
});

Deno.test("CP2K's k-points without the table need --weights, unless they form a full grid", async () => {
  const reduced = numbered("KS_SPIN_1_K", [REAL, COMPLEX], true);
  await assertRefused(read(reduced), /--weights/);
  assertEquals(weightsIn(await read(reduced, { weights: [1, 3] })), [0.25, 0.75]);
  const conjugate = COMPLEX.map((entry) => ({ ...entry, im: -entry.im }));
  assertEquals(weightsIn(await read(numbered("KS_SPIN_1_K", [COMPLEX, REAL, conjugate], true))), [
    1 / 3,
    1 / 3,
    1 / 3,
  ]);
});

Deno.test("a folder with a file missing, two runs or no run is refused", async () => {
  const H = numbered("KS_SPIN_1_K", [REAL, REAL]), matrix = cp2kText(REAL);
  await assertRefused(read({ ...H, ...numbered("S_SPIN_1_K", [REAL]) }), /S_SPIN_1_K_2 is missing/);
  await assertRefused(
    read({ "a-KS_SPIN_1-1_0.csr": matrix, "a-KS_SPIN_1-1_1.csr": matrix }),
    /different runs or steps/,
  );
  await assertRefused(read({ "a.txt": matrix, "b.txt": matrix }), /name the files to read/);
  await assertRefused(read({ "H.mtx": matrix, "H.csc": matrix }), /both H.mtx and H.csc/);
  await assertRefused(read({ "lead.TSHS": "", "device.HSX": "" }), /of different runs/);
  await assertRefused(read({ "a_hr.dat": "", "b_wsvec.dat": "" }), /of different runs/);
});

Deno.test("files named H and S make a run", async () => {
  const system = await read({
    "S.mtx": marketText(REAL, 4),
    "H.mtx": marketText(COMPLEX, 4),
    "notes.txt": "",
  });
  assertHolds(system, { hamiltonians: [COMPLEX], overlap: REAL });
  const { notes } = await read({ "H.mtx": marketText(REAL, 4), "ovl.mtx": marketText(REAL, 4) });
  assert(notes[0].includes("none was taken as the overlap"));
});

Deno.test("Wannier90's shifts share an entry among several lattice vectors", async () => {
  const shared = CRYSTAL.flatMap((entry): Entry[] => {
    const [x, y] = entry.cell, half = { ...entry, re: entry.re / 2 };
    return x && !y ? [half, { ...half, cell: [3 * x, 0, 0] }] : [entry];
  });
  const hr = wannierText(CRYSTAL, 3);
  assertHolds(await read({ "a_hr.dat": hr, "a_wsvec.dat": shiftsText(3) }), {
    hamiltonians: [shared],
  });
  await assertRefused(
    read({ "a_hr.dat": hr, "a_wsvec.dat": shiftsText(3).repeat(2) }),
    /a_wsvec.dat, line \d+: .*do not fit/,
  );
  await assertRefused(read({ "a_hr.dat": hr, "a_wsvec.dat": shiftsText(2) }), /of another run/);
});
