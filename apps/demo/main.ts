// Solves a carbon nanotube by pole expansion, and checks it against the sum over k-points.

import { solve } from "@fermikit/density-matrix";
import { convertEnergy } from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { csrEntry } from "@fermikit/sparse-dbcsr-csr/csr";

const CELLS = 48, KELVIN = 300, TOLERANCE = 1e-8;

const system = await readSystemFiles({
  hamiltonian: `${import.meta.dirname}/../../bench/cells/nanotube.tsv`,
});
const kT = convertEnergy(KELVIN, { from: "kelvin", to: "hartree" }), orbitals = system.size;
console.log(
  `A (5,5) carbon nanotube from CP2K: ${CELLS} cells, ${CELLS * orbitals} orbitals, ${KELVIN} K\n`,
);

const start = performance.now(), workers = Math.min(Math.max(navigator.hardwareConcurrency, 2), 8);
const tube = await solve({ system, supercell: [CELLS, 1, 1], kT }, {
  method: "pexsi",
  tolerance: TOLERANCE,
  workers,
});
const seconds = (performance.now() - start) / 1000;

// The tube is periodic, so diagonalising one cell at each of its k-points is exact.
const cell = await solve({ system, kmesh: [CELLS, 1, 1], kT }, {
  method: "diagonalize",
  matrices: ["density"],
});

let densityError = 0;
for (const { cell: [r], matrix } of cell.realSpace!.density!.images) {
  for (let i = 0; i < orbitals; i++) {
    for (const j of matrix.columnIndices.subarray(matrix.rowStarts[i], matrix.rowStarts[i + 1])) {
      const found = csrEntry(tube.density!, i, (r + CELLS) % CELLS * orbitals + j);
      densityError = Math.max(densityError, Math.abs(found.re - csrEntry(matrix, i, j).re));
    }
  }
}

const n = tube.size, energyBound = 10 * TOLERANCE * Math.max(n, Math.abs(tube.bandEnergy));
const comparisons: [name: string, found: number, exact: number, promised: number][] = [
  [
    "Fermi level (Ha)",
    tube.chemicalPotential,
    cell.chemicalPotential,
    3 * TOLERANCE * n / tube.dElectronsDMu,
  ],
  ["Electrons", tube.electrons, CELLS * cell.electrons, TOLERANCE * n],
  ["Band energy (Ha)", tube.bandEnergy, CELLS * cell.bandEnergy, energyBound],
  ["Free energy (Ha)", tube.freeEnergy, CELLS * cell.freeEnergy, energyBound],
];
const line = (name: string, ...cells: string[]): void =>
  console.log(name.padEnd(24) + cells.map((text) => text.padStart(18)).join(""));
line("", "poles", "k-points", "difference");
for (const [name, found, exact] of comparisons) {
  line(name, found.toFixed(9), exact.toFixed(9), Math.abs(found - exact).toExponential(1));
}
line("Worst entry of P", "", "", densityError.toExponential(1));
console.log(
  `\n${tube.selectedInversions} selected inversions and ${tube.inertiaCounts} inertia counts ` +
    `on ${tube.workers} workers with ${tube.backend} kernels: ${seconds.toFixed(1)} s`,
);

if (
  !(densityError <= 50 * TOLERANCE &&
    comparisons.every(([, found, exact, promised]) => Math.abs(found - exact) <= promised))
) {
  console.error(`The two disagree by more than the tolerance ${TOLERANCE} allows`);
  Deno.exit(1);
}
