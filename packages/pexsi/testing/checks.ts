// Programs that the tests run on several ranks. They throw if a check fails.

import { type Communicator, ProcessGrid } from "@fermikit/blacs-grid";
import { add, BlockLayout, blocksFromCsr, blocksToCsr } from "@fermikit/sparse-dbcsr-csr";
import {
  addCsr,
  csrIdentity,
  type CsrMatrix,
  distributeCsr,
  gatherCsr,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { exactSpectrum, randomHermitian, worstDifference } from "@testing/exact.ts";
import { BlockPexsiSolver } from "../block_solver.ts";
import { type PexsiProblem, type PexsiResult, PexsiSolver } from "../mod.ts";
import { ring } from "./models.ts";
import { randomProblem } from "./problems.ts";
import { assertPromise } from "./promise.ts";

function mapProblem<M>(problem: PexsiProblem, f: (matrix: CsrMatrix) => M): PexsiProblem<M> {
  const channels = problem.channels.map(({ hamiltonian, overlap, weight }) => (
    { hamiltonian: f(hamiltonian), overlap: overlap && f(overlap), weight }
  ));
  return { ...problem, channels };
}

function mapResult<M>(result: PexsiResult<M>, f: (matrix: M) => CsrMatrix): PexsiResult {
  const channels = result.channels.map(({ electrons, density, energyDensity }) => (
    { electrons, density: f(density!), energyDensity: f(energyDensity!) }
  ));
  return { ...result, channels };
}

function metal(complex: boolean): PexsiProblem {
  const hamiltonian = randomHermitian(30, { seed: 3, complex, spread: 0.2 });
  return { channels: [{ hamiltonian, overlap: ring(30, 1, 0.2) }], electrons: 21, kT: 0.01 };
}

/** Solves whole and distributed problems, and returns their μ. */
export function solvesAlike(communicator: Communicator, ranksPerPole: number): number[] {
  const solver = new PexsiSolver({ communicator, ranksPerPole });
  const { rank, size } = communicator;
  const tolerance = 1e-6;
  const problems = [
    metal(false),
    metal(true),
    randomProblem(size),
    randomProblem(100 + ranksPerPole),
  ];
  return problems.map((problem, k) => {
    if (k % 2 === 0) {
      const root = k === 0 ? size - 1 : undefined;
      const result = solver.solve(problem, { tolerance, root });
      assertEquals(result.channels[0].density !== undefined, (root ?? rank) === rank);
      assertEquals(result.ranksPerPole, ranksPerPole);
      if (rank === size - 1) assertPromise(problem, result, tolerance);
      return result.chemicalPotential;
    }
    // The first rank has no rows.
    const rows = problem.channels[0].hamiltonian.rows;
    const rowOffsets = new Int32Array(size + 1).map((_, r) =>
      Math.max(r - 1, 0) * rows / (size - 1)
    );
    const spread = mapProblem(
      problem,
      (matrix) => distributeCsr(matrix, communicator, { rowOffsets }),
    );
    const result = solver.solve(spread, { tolerance });
    assertEquals([...result.channels[0].density!.rowOffsets], [...rowOffsets]);
    const whole = mapResult(result, gatherCsr);
    if (rank === 0) assertPromise(problem, whole, tolerance);
    return result.chemicalPotential;
  });
}

/** Counts and a local density of states, with distributed input. */
export function spectraAlike(communicator: Communicator): void {
  const problem = metal(true);
  const { hamiltonian, overlap } = problem.channels[0];
  const exact = exactSpectrum(hamiltonian, overlap);
  const spread = mapProblem(problem, (matrix) => distributeCsr(matrix, communicator));
  const solver = new PexsiSolver({ communicator });
  const shifts = [-0.4, -0.1, 0, 0.2, 0.3];
  const expected = shifts.map((shift) => exact.levels.filter((level) => level < shift).length);
  assertEquals([...solver.countLevels(spread, shifts).counts], expected);
  const { matrices: [A] } = solver.ldos(spread, { energy: 0, broadening: 0.1 });
  const lorentzian = (level: number) => 0.1 / Math.PI / (level ** 2 + 0.01);
  assert(worstDifference(gatherCsr(A), exact.matrix(lorentzian)) < 1e-10);
}

/** Block-sparse matrices in and out. */
export function solvesBlocks(communicator: Communicator): void {
  const layout = new BlockLayout([4, 9, 1, 3, 5, 8], { grid: new ProcessGrid(communicator) });
  const problem = metal(true);
  const blocks = mapProblem(
    problem,
    (matrix) => blocksFromCsr(matrix, layout, { symmetry: "hermitian" }),
  );
  const { hamiltonian, overlap } = blocks.channels[0];
  const result = new BlockPexsiSolver(add(hamiltonian, overlap!)).solve(blocks);
  assertEquals(result.channels[0].density!.symmetry, "hermitian");
  assertPromise(problem, mapResult(result, (matrix) => gatherCsr(blocksToCsr(matrix))));
}

/** An overlap that only its factorization, on one group, shows to be indefinite. */
export function failsTogether(communicator: Communicator): void {
  const overlap = addCsr(ring(200, 1, 0.5), csrIdentity(200), { beta: -1e-4 });
  const channels = [{ hamiltonian: ring(200, 2, 1), overlap }];
  const solver = new PexsiSolver({ communicator });
  assertThrows(() => solver.solve({ channels, electrons: 9, kT: 0.01 }), RangeError, "overlap");
  assertPromise(metal(false), solver.solve(metal(false)));
}

/** A signal that only one rank of a pole's group has seen yet. */
export function stopsTogether(communicator: Communicator): void {
  const controller = new AbortController();
  const onProgress = ({ stage }: { stage: string }) => {
    if (stage === "poles" && communicator.rank === 1) controller.abort(new Error("enough"));
  };
  const solver = new PexsiSolver({ communicator, ranksPerPole: 2 });
  const solve = () => solver.solve(metal(false), { onProgress, signal: controller.signal });
  assertThrows(solve, Error, "enough");
}

/** The ranks per pole that `"auto"` takes with ample memory, and with too little for one rank. */
export function splitsByMemory(communicator: Communicator): number[] {
  const hamiltonian = ring(1500, 0, -1);
  const problem = { channels: [{ hamiltonian }], chemicalPotential: 0, kT: 1 };
  const solve = (memoryLimit: number, ranksPerPole?: number) =>
    new PexsiSolver({ communicator, memoryLimit, ranksPerPole }).solve(problem, {
      tolerance: 1e-2,
    });
  const { message } = assertThrows(() => solve(1, 1), RangeError, "memory");
  const needed = 1e6 * Number(/about (\S+) MB/.exec(message)![1]);
  return [solve(2 * needed).ranksPerPole, solve(0.9 * needed).ranksPerPole];
}
