// Files written by other programs must give the chemical potential and band energy known for them.

import { assert, assertAlmostEquals, assertEquals, assertLess } from "@std/assert";
import { cellPath, cp2kPath, hasSamples, samplePath } from "@testing/resources.ts";
import { Matrix, solve } from "ml-matrix";
import { readMatrixFile, readSystemFiles } from "./files/mod.ts";
import {
  blochSum,
  convertEnergy,
  sampleSystem,
  type SpinKind,
  type System,
  type Triple,
} from "./mod.ts";
import { entriesOf, listed } from "./testing/models.ts";
import { fill, levelsOf } from "./testing/spectrum.ts";

interface Expected {
  readonly size: number;
  /** A number, or the gap in which it must lie. */
  readonly mu: number | [number, number];
  readonly band: number;
  readonly spin?: SpinKind;
  /** Given where the files do not record them. */
  readonly electrons?: number;
  readonly kelvin?: number;
  readonly kmesh?: Triple;
  readonly tolerance?: number;
}

function check(system: System, expected: Expected): void {
  const { mu, kmesh, kelvin = 300, spin = "paired", tolerance = 2e-9 } = expected;
  assertEquals([system.size, system.spin], [expected.size, spin]);
  const { chemicalPotential, bandEnergy } = fill(sampleSystem(system, { kmesh }).points, {
    electrons: system.electrons ?? expected.electrons!,
    kT: system.kT ?? convertEnergy(kelvin, { from: "kelvin", to: system.unit ?? "hartree" }),
    degeneracy: spin === "paired" ? 2 : 1,
  });
  assertAlmostEquals(bandEnergy, expected.band, tolerance);
  if (typeof mu === "number") assertAlmostEquals(chemicalPotential, mu, 1e-9);
  else assert(mu[0] < chemicalPotential && chemicalPotential < mu[1], `μ = ${chemicalPotential}`);
}

const MESH: Triple = [4, 4, 4];
const read = (H: string, S?: string) =>
  readSystemFiles({ hamiltonian: samplePath(H), overlap: S && samplePath(S) });
const sampleTest = (name: string, fn: () => Promise<void>) =>
  Deno.test({ name, ignore: !hasSamples, fn });

const SAMPLES: [string, Expected, string?][] = [
  ["elsi/H_real.csc", {
    size: 288,
    mu: [-0.227312, -0.189695],
    band: -2622.88214509235,
    tolerance: 1e-8,
  }, "elsi/S_real.csc"],
  ["ntpoly", { size: 7, electrons: 10, mu: [-0.39749, 0.582522], band: -45.9439425566 }],
  ["siesta/h2o", { size: 34, mu: [-0.666761, -0.232217], band: -18.1388675488 }],
  ["siesta/si/Si_pdos.HSX", {
    size: 18,
    kmesh: [5, 5, 5],
    mu: [-0.34866, -0.296432],
    band: -5.7360268148,
  }],
  ["siesta/pt2_soc", { size: 76, spin: "spinor", mu: -0.3168816434, band: -87.73954424 }],
  ["siesta/graphene_electrode", {
    size: 24,
    kmesh: [30, 51, 1],
    mu: -0.4310168182,
    band: -26.7772693291,
  }],
  ["wannier90/si_siesta", {
    size: 4,
    electrons: 8,
    kmesh: MESH,
    mu: [0, Infinity],
    band: -73.15072,
    tolerance: 1e-6,
  }],
  ["wannier90/si_sp3/silicon_hr.dat", {
    size: 8,
    electrons: 8,
    kmesh: MESH,
    mu: [6.228518, 6.85998],
    band: 9.1875649538,
  }],
  ["dftbplus/h2o_sparse", {
    size: 6,
    electrons: 8,
    mu: [-0.332132, -0.019025],
    band: -4.0222748647,
  }],
  ["dftbplus/benzene", {
    size: 30,
    electrons: 30,
    mu: [-0.267882, -0.072519],
    band: -12.9566915111,
  }],
  ["abacus/c_atom_nspin4_legacy", {
    size: 26,
    spin: "spinor",
    electrons: 4,
    mu: -0.4220824482,
    band: -2.7299625862,
  }],
  ["abacus/si2_multik", {
    size: 8,
    electrons: 8,
    kmesh: MESH,
    mu: 0.7430424086,
    band: 0.7666586991,
  }],
  [
    "abacus/si2_gamma_nspin2/hrs1_nao.csr",
    { size: 8, spin: "collinear", electrons: 8, mu: 0.945877449, band: 2.2728123514 },
    "abacus/si2_gamma_nspin2/sr_nao.csr",
  ],
];
for (const [H, expected, S] of SAMPLES) {
  sampleTest(`${H} gives its μ and band energy`, async () => check(await read(H, S), expected));
}

const CELLS: [string, Expected][] = [
  ["aluminium", { size: 4, kmesh: MESH, mu: 0.2537796366, band: 0.3268773064 }],
  ["silicon", { size: 8, kmesh: MESH, mu: [0.196501, 0.284864], band: 0.0301395283 }],
  ["graphene", { size: 8, kmesh: [4, 4, 1], mu: [-0.26406, -0.101296], band: -4.2603886145 }],
  ["nanotube", { size: 80, kmesh: [4, 1, 1], mu: [-0.205112, -0.151503], band: -42.989934853 }],
  ["square", { size: 1, kmesh: [4, 4, 1], mu: -0.0808049698, band: -0.146 }],
];
for (const [name, expected] of CELLS) {
  Deno.test(`the ${name} cell gives its μ and band energy`, async () => {
    check(await readSystemFiles({ hamiltonian: cellPath(name) }), expected);
  });
}

for (const name of ["water8", "aluminium", "o2", "silicon_k", "graphene_r"]) {
  Deno.test(`CP2K's folder ${name} gives its μ and band energy`, async () => {
    const known = JSON.parse(Deno.readTextFileSync(cp2kPath(`${name}/expected.json`)));
    const system = await readSystemFiles({ hamiltonian: cp2kPath(name) });
    assertEquals(system.kmesh, name === "graphene_r" ? known.kMesh : undefined);
    const mu = known.smearing ? known.chemicalPotential : [known.homo, known.lumo];
    check(system, {
      ...known,
      mu,
      band: known.bandEnergy,
      kmesh: system.kmesh,
      spin: name === "o2" ? "collinear" : "paired",
    });
  });
}

sampleTest(
  "ELSI's word sizes and types, and SIESTA's two formats, hold the same matrices",
  async () => {
    const pairs = [
      ["elsi/H_real.csc", "elsi/H_real_int4.csc"],
      ["siesta/si/Si_pdos.HSX", "siesta/si/Si_pdos.TSHS"],
      ["siesta/graphene_electrode/electrode.HSX", "siesta/graphene_electrode/electrode.TSHS"],
    ];
    for (const pair of pairs) {
      const [first, second] = await Promise.all(pair.map(async (name) => {
        const { format: _, paths: __, kmesh: ___, ...rest } = await read(name);
        return rest;
      }));
      assertEquals(first, second);
    }
    const complex = await read("elsi/H_cmplx.csc", "elsi/S_cmplx.csc");
    assert(complex.kind === "single" && complex.overlap?.scalar === "complex");
    const [H, S] = [complex.hamiltonians[0], complex.overlap].map((M) => {
      assert(M.values.every((value, p) => p % 2 === 0 || value === 0));
      return { ...M, scalar: "real" as const, values: M.values.filter((_, p) => p % 2 === 0) };
    });
    assertAlmostEquals(
      2 * levelsOf(H, S).slice(0, 112).reduce((a, b) => a + b),
      -2622.88214509316,
      1e-8,
    );
  },
);

sampleTest("PEXSI's examples give the known entries of (A − z)⁻¹", async () => {
  const known = {
    lap2dr: [-0.077957808821, 0.0968670734],
    lap2dc: [0.152952466778, 0.070443770113],
  };
  for (const [name, [re21, im21]] of Object.entries(known)) {
    const { matrix } = await readMatrixFile(samplePath(`pexsi/${name}.matrix`)), n = matrix.rows;
    const A = Matrix.zeros(2 * n, 2 * n);
    for (const { i, j, re, im } of entriesOf(matrix)) {
      const [x, y] = i === j ? [re - 1, im - 0.5] : [re, im];
      A.set(i, j, x).set(n + i, n + j, x).set(n + i, j, y).set(i, n + j, -y);
    }
    const column = solve(A, Matrix.eye(2 * n, 1));
    assertLess(Math.hypot(column.get(1, 0) - re21, column.get(n + 1, 0) - im21), 1e-11);
  }
});

sampleTest("Wannier90's shifts reproduce its bands off the mesh", async () => {
  const table = (name: string): number[][] =>
    Deno.readTextFileSync(samplePath(`wannier90/si_siesta/${name}`)).split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number)).filter((row) => row.length > 1);
  const path = table("silicon_band.kpt"), bands = table("silicon_band.dat");
  const system = await read("wannier90/si_siesta/silicon_hr.dat");
  assert(system.kind === "periodic" && bands.length === 4 * path.length);
  path.forEach(([x, y, z], point) => {
    levelsOf(blochSum(system.hamiltonians[0], [x, y, z])).forEach((level, band) => {
      assertAlmostEquals(level, bands[band * path.length + point][1], 5e-5);
    });
  });
});

sampleTest(
  "ABACUS's Fermi level is converted from eV, and its folder equals its named files",
  async () => {
    const folder = await read("abacus/si2_gamma_nspin2");
    assertAlmostEquals(
      convertEnergy(folder.fermiLevel!, { from: "rydberg", to: "ev" }),
      14.2079,
      1e-10,
    );
    const down = await readMatrixFile(samplePath("abacus/si2_gamma_nspin2/hrs2_nao.csr"));
    assert(folder.kind === "single");
    assertEquals(listed(entriesOf(folder.hamiltonians[1])), listed(entriesOf(down.matrix)));
  },
);
