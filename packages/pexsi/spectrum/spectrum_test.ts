import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { exactSpectrum, randomHermitian, worstDifference } from "@testing/exact.ts";
import { chemicalPotentialOfLevels } from "../internal.ts";
import { PexsiSolver } from "../mod.ts";
import { diagonal, squareLattice } from "../testing/models.ts";
import { assertWithin } from "../testing/promise.ts";

const hamiltonian = randomHermitian(24, { seed: 1, complex: true, diagonal: (i) => -i / 8 });
const overlap = randomHermitian(24, { seed: 2, complex: true, spread: 0.1, diagonal: () => 1 });
const system = { channels: [{ hamiltonian, overlap }] };
const exact = exactSpectrum(hamiltonian, overlap);
const { levels } = exact;
const below = (energy: number) => levels.filter((level) => level < energy).length;
const lorentzian = (x: number, width: number) => width / Math.PI / (x * x + width * width);

Deno.test("countLevels() weighs the channels", () => {
  const other = diagonal(levels.map(() => 0.25));
  const channels = [{ hamiltonian, overlap, weight: 0.25 }, { hamiltonian: other, weight: 0.75 }];
  const shifts = [0.5, -9, -1, 9];
  const { counts, byChannel } = new PexsiSolver().countLevels({ channels }, shifts);
  assertEquals([...byChannel[0]], shifts.map(below));
  assertEquals([...counts], shifts.map((shift) => below(shift) / 4 + (shift > 0.25 ? 18 : 0)));
});

Deno.test("countLevels() handles a zero diagonal and flags a level on the shift", () => {
  const solver = new PexsiSolver();
  const pair = solver.countLevels({ channels: [{ hamiltonian: csrFromDense([[0, 1], [1, 0]]) }] }, [
    0,
    1,
  ]);
  assertEquals([[...pair.counts], pair.onLevel, pair.notes.length], [[1, 1], [false, true], 1]);
  // 14 of the 64 levels of an 8×8 lattice lie at 0.
  const lattice = solver.countLevels({ channels: [{ hamiltonian: squareLattice(8) }] }, [0]);
  assertEquals([lattice.counts[0], lattice.onLevel[0]], [25, true]);
});

Deno.test("spectralRange() finds both ends", () => {
  const { lowest, highest, radius } = new PexsiSolver().spectralRange(system, { tolerance: 1e-7 });
  assertWithin("lowest", lowest, levels[0], 1e-7);
  assertWithin("highest", highest, levels[23], 1e-7);
  assertEquals(radius, -lowest);
});

Deno.test("bandEdges() finds the levels next to the Fermi level", () => {
  const edges = (electrons: number) =>
    new PexsiSolver().bandEdges({ ...system, electrons }, { tolerance: 1e-6 });
  assertWithin("top", edges(20).highestOccupied, levels[9], 1e-6);
  assertWithin("gap", edges(20).gap, levels[10] - levels[9], 1e-6);
  assertEquals(edges(21).gap, 0);
  assertWithin("partly filled", edges(21).lowestUnoccupied, levels[10], 1e-6);
  assertEquals([edges(0).highestOccupied, edges(48).lowestUnoccupied], [-Infinity, Infinity]);
});

Deno.test("a spectrum of no width has ends, edges and a range to plot", () => {
  const flat = { channels: [{ hamiltonian: diagonal([-0.15, -0.15]) }], electrons: 2 };
  assertWithin("lowest", new PexsiSolver().spectralRange(flat).lowest, -0.15, 2e-7);
  assertEquals(new PexsiSolver().bandEdges(flat).gap, 0);
  const { energies } = new PexsiSolver().dos(flat, { points: 2 });
  assert(energies[1] - energies[0] > 0.01);
});

Deno.test("bracket() encloses μ, with edges 0.1 electrons to each side", () => {
  const [kT, electrons] = [0.1, 19];
  const mu = (electrons: number) =>
    chemicalPotentialOfLevels([{ energies: levels, weight: 2 }], { electrons, kT });
  const found = new PexsiSolver().bracket({ ...system, electrons, kT }, { tolerance: 0.01 });
  assert(found.lower <= mu(19) && mu(19) <= found.upper && found.upper - found.lower <= 0.01);
  assertWithin("lowerEdge", found.lowerEdge, mu(18.9), 0.005);
  assertWithin("upperEdge", found.upperEdge, mu(19.1), 0.005);

  const gapped = { channels: [{ hamiltonian: diagonal([-1, 1]) }], electrons: 2, kT: 0.001 };
  const { lowerEdge, upperEdge } = new PexsiSolver().bracket(gapped);
  assert(lowerEdge < -0.5 && upperEdge > 0.5);
});

Deno.test("dos() from counts is the histogram of the levels", () => {
  const { energies, dos } = new PexsiSolver().dos(system, { points: 30 });
  const step = energies[1] - energies[0];
  energies.forEach((energy, k) => {
    const inBin = below(energy + step / 2) - below(energy - step / 2);
    assertWithin("bin", dos[k] * step, 2 * inBin, 1e-12);
  });
  assertWithin("states", step * dos.reduce((a, b) => a + b), 48, 1e-10);
});

Deno.test("dos() and ldos() broaden the levels to Lorentzians", () => {
  const solver = new PexsiSolver();
  const { energies, dos } = solver.dos(system, { range: [-2, 1], points: 4, broadening: 0.05 });
  assertEquals([...energies], [-2, -1, 0, 1]);
  energies.forEach((energy, k) => {
    const expected = levels.reduce((sum, level) => sum + 2 * lorentzian(level - energy, 0.05), 0);
    assertWithin("dos", dos[k], expected, 1e-10);
  });
  const local = solver.ldos(system, { energy: -1, broadening: 0.05 });
  assertWithin("ldos", local.dos, dos[1], 1e-10);
  const expected = exact.matrix((level) => lorentzian(level + 1, 0.05));
  assert(worstDifference(local.matrices[0], expected) < 1e-10);
});

Deno.test("wrong grids and broadenings are refused", () => {
  const solver = new PexsiSolver();
  assertThrows(() => solver.dos(system, { points: 1 }), RangeError, "points");
  assertThrows(() => solver.dos(system, { range: [1, 1] }), RangeError, "range");
  assertThrows(() => solver.ldos(system, { energy: 0, broadening: 0 }), RangeError, "broadening");
  assertThrows(() => solver.countLevels(system, [NaN]), RangeError, "shift");
});
