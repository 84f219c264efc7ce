import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import {
  blochSum,
  gammaMesh,
  readSystem,
  sampleSystem,
  type System,
  tileSupercell,
  toRealSpace,
  type Triple,
  writePeriodicMatrix,
} from "../mod.ts";
import { named } from "../testing/assertions.ts";
import { siestaFile } from "../testing/binary_files.ts";
import { CRYSTAL, CRYSTAL_COMPLEX, REAL } from "../testing/fixtures.ts";
import { entriesOf, entryAt, listed } from "../testing/models.ts";
import { levelsOf } from "../testing/spectrum.ts";
import { marketText, wannierText } from "../testing/text_files.ts";

async function crystal(complex: boolean): Promise<System & { kind: "periodic" }> {
  const system = await readSystem({
    hamiltonian: named(complex ? wannierText(CRYSTAL_COMPLEX, 4) : wannierText(CRYSTAL, 3)),
  });
  assert(system.kind === "periodic");
  return system;
}

Deno.test("blochSum() sums with exp(+2πi k·R)", async () => {
  const k: Triple = [0.1, -0.37, 0.2],
    sum = entriesOf(blochSum((await crystal(true)).hamiltonians[0], k));
  for (const { i, j, re, im } of sum) {
    const terms = CRYSTAL_COMPLEX.filter((entry) => entry.i === i && entry.j === j).map((
      entry,
    ) => ({
      size: Math.hypot(entry.re, entry.im),
      angle: Math.atan2(entry.im, entry.re) +
        2 * Math.PI * (k[0] * entry.cell[0] + k[1] * entry.cell[1]),
    }));
    assertAlmostEquals(
      re,
      terms.reduce((total, { size, angle }) => total + size * Math.cos(angle), 0),
      1e-14,
    );
    assertAlmostEquals(
      im,
      terms.reduce((total, { size, angle }) => total + size * Math.sin(angle), 0),
      1e-14,
    );
  }
  assertEquals(sum.length, 16);
});

Deno.test("a supercell has the levels of the k-mesh of the same shape", async () => {
  for (const complex of [false, true]) {
    const system = await crystal(complex);
    for (const shape of [[1, 1, 1], [2, 1, 2], [2, 3, 1], [4, 2, 1], [1, 5, 1]] as const) {
      const { points, timeReversal } = sampleSystem(system, { kmesh: shape }),
        cells = shape[0] * shape[1] * shape[2];
      assertEquals(timeReversal, !complex);
      const fromMesh = points.flatMap(({ hamiltonians: [H], weight }) =>
        new Array(Math.round(weight * cells)).fill(levelsOf(H)).flat()
      ).sort((a, b) => a - b);
      const tiled = levelsOf(tileSupercell(system.hamiltonians[0], shape));
      assertEquals(tiled.length, fromMesh.length);
      tiled.forEach((level, n) => assertAlmostEquals(level, fromMesh[n], 1e-12));
    }
  }
});

Deno.test("toRealSpace() undoes the Bloch sum, with and without time reversal", async () => {
  for (const [complex, timeReversal] of [[true, false], [false, false], [false, true]]) {
    const [H] = (await crystal(complex)).hamiltonians;
    const points = gammaMesh([3, 4, 1], { timeReversal }).map((point) => ({
      ...point,
      matrix: blochSum(H, point.k),
    }));
    assertEquals(points.length, timeReversal ? 7 : 12);
    const back = entriesOf(toRealSpace(points, { patterns: [H], timeReversal }));
    for (const { cell, i, j, re, im } of entriesOf(H)) {
      const found = entryAt(back, i, j, cell);
      assertAlmostEquals(Math.hypot(found.re - re, found.im - im), 0, 1e-14);
    }
  }
});

Deno.test("sampleSystem() scales counts and atoms to a supercell, and warns of Γ alone", async () => {
  const system = await readSystem({ hamiltonian: siestaFile("tshs", [CRYSTAL], CRYSTAL) });
  const { size, electrons, atomOffsets } = sampleSystem(system, { supercell: [1, 3, 1] });
  assertEquals([size, electrons, [...atomOffsets!]], [9, 12, [0, 2, 3, 5, 6, 8, 9]]);
  assertStringIncludes(sampleSystem(system).notes[0], "--kmesh 6x4x1");
});

Deno.test("impossible meshes and supercells are refused at once", async () => {
  const periodic = await crystal(false),
    molecule = await readSystem({ hamiltonian: named(marketText(REAL, 4)) });
  assertThrows(() => sampleSystem(molecule, { kmesh: [2, 2, 2] }), RangeError, "--kmesh");
  assertThrows(
    () => sampleSystem(periodic, { kmesh: [2, 2, 2], supercell: [2, 2, 2] }),
    RangeError,
    "together",
  );
  assertThrows(() => sampleSystem(periodic, { kmesh: [2, 0, 2] }), RangeError, "positive integers");
  assertThrows(() => sampleSystem(periodic, { kmesh: [1e3, 1e3, 1e3] }), RangeError, "limit");
  assertThrows(() => sampleSystem(periodic, { supercell: [1e5, 1e5, 1] }), RangeError, "limit");
});

Deno.test("writePeriodicMatrix() lists every entry", async () => {
  const table = await new Response(writePeriodicMatrix((await crystal(true)).hamiltonians[0]))
    .text();
  const rows = table.trim().split("\n").filter((line) => line[0] !== "#").map((line) =>
    line.split("\t").map(Number)
  );
  assertEquals(
    listed(rows.map(([x, y, z, i, j, re, im]) => ({ cell: [x, y, z], i, j, re, im }))),
    listed(CRYSTAL_COMPLEX),
  );
});
