import type { RunControls } from "@fermikit/blacs-grid";
import { type Complex, type Scalar, scalarWidth } from "@fermikit/kernels";
import { type DistributedCsr, toComplexCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Operands, Sweep } from "../frontal/_sweep.ts";
import type { Entries } from "../layout/_entries.ts";
import type { Layout } from "../layout/_types.ts";
import { fillPattern, type Rows } from "../matrices/_rows.ts";
import { rowScales } from "../matrices/_scaling.ts";
import type { Shift, Symmetry } from "../types.ts";
import type { Plan } from "./_plan.ts";

/** The values of H and S, laid out by a plan. */
export interface Problem extends Operands {
  readonly plan: Plan;
  readonly entries: Entries;
  /** As declared for H and S. */
  readonly symmetry: Symmetry;
  /** The scales of the rows of H and S, in the original order. */
  readonly hamiltonianScales: Float64Array;
  readonly overlapScales: Float64Array;
}

/** Lays out the values, as complex numbers if either matrix or `least` asks for it. Collective. */
export function loadProblem(plan: Plan, rows: Rows, symmetry: Symmetry, least: Scalar): Problem {
  const { hamiltonian: H, overlap: S } = fillPattern(rows, plan.setting.pattern);
  const scalar = [H.local.scalar, S?.local.scalar].includes("complex") ? "complex" : least;
  const symmetric = symmetry === "symmetric" || symmetry === "hermitian" && scalar === "real";
  const entries = plan.entries(!symmetric);
  const pack = (matrix: DistributedCsr) => {
    const local = scalar === "complex" ? toComplexCsr(matrix.local) : matrix.local;
    return plan.pack({ ...matrix, local }, entries).values;
  };
  const scalesOf = (matrix: DistributedCsr) => rowScales(matrix, symmetry !== "general");
  return {
    scalar,
    hamiltonian: pack(H),
    overlap: S && pack(S),
    plan,
    entries,
    symmetry,
    hamiltonianScales: scalesOf(H),
    overlapScales: S ? scalesOf(S) : new Float64Array(H.local.columns).fill(1),
  };
}

/** The same values, laid out by another plan. Collective. */
export function moveProblem(problem: Problem, plan: Plan): Problem {
  const { scalar, hamiltonian, overlap } = problem;
  const entries = plan.entries(problem.entries.bothTriangles);
  const move = (values: Float64Array) =>
    plan.pack(problem.plan.unpack({ scalar, values }, problem.entries), entries).values;
  return {
    ...problem,
    hamiltonian: move(hamiltonian),
    overlap: overlap && move(overlap),
    plan,
    entries,
  };
}

/** The shift as a complex number, if it is finite. */
export function checkShift(z: Shift): Complex {
  const shift = typeof z === "number" ? { re: z, im: 0 } : { re: z?.re, im: z?.im };
  if (!Number.isFinite(shift.re) || !Number.isFinite(shift.im)) {
    throw new RangeError(`Cannot shift by ${shift.re} + ${shift.im}i: pass finite numbers`);
  }
  return shift;
}

/** Claims the plan's memory for H − zS, to keep its factor or only to count. Collective. */
export function beginSweep(problem: Problem, z: Shift, purpose: "factor" | "count"): Sweep {
  const { plan: { layout, setting: { kernels, storage } }, entries } = problem;
  const shift = checkShift(z);
  const scalar = typeof z === "number" ? problem.scalar : "complex", width = scalarWidth(scalar);
  const keeps = purpose === "factor";
  const symmetry = !entries.bothTriangles ? "symmetric" : keeps ? "general" : "hermitian";
  const arrays = storage.claim(layout, keeps ? width : 0, symmetry === "general" ? width : 0);

  const { size, permutation } = layout.tree, modulus = Math.hypot(shift.re, shift.im);
  const { hamiltonianScales, overlapScales } = problem, { weights } = arrays;
  for (let i = 0; i < size; i++) {
    const scale = hamiltonianScales[permutation[i]] + modulus * overlapScales[permutation[i]];
    weights[i] = scale > 0 ? 1 / Math.sqrt(scale) : 1;
  }
  const transpose = symmetry === "hermitian" ? "adjoint" : "transpose";
  return {
    layout,
    entries,
    kernels,
    operands: problem,
    shift,
    symmetry,
    scalar,
    width,
    transpose,
    ...arrays,
  };
}

const REPORTS = 50;

/** A callback for each finished front that reports the share of this rank's work. */
export function frontReporter(layout: Layout, stage: string, controls: RunControls) {
  const { onProgress, signal } = controls;
  // One rank that stopped alone would leave the others waiting; their pool ends them together.
  const stop = layout.communicator.size === 1 ? signal : undefined;
  stop?.throwIfAborted();
  const work = onProgress &&
    layout.fronts.map(({ tiles, rows, columns }) =>
      tiles.length * rows.indices.length * columns.indices.length
    );
  const total = work?.reduce((sum, part) => sum + part, 0) ?? 0;
  let finished = 0, reported = 0;
  return (f: number): void => {
    const done = work ? Math.floor(REPORTS * (finished += work[f]) / total) : 0;
    if (done > reported) onProgress!({ stage, done: reported = done, total: REPORTS });
    stop?.throwIfAborted();
  };
}
