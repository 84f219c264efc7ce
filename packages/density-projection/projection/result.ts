import { type CsrMatrix, traceOfProduct } from "@fermikit/sparse-dbcsr-csr/csr";
import type { ProjectionProblem } from "./problem.ts";

/** How the projected density is made idempotent again; `"none"` is the plain projection. */
export type ProjectionMethod = "purify" | "diagonalize" | "none";

/** The electrons on their way into the new basis, and how they got there. */
export interface ProjectionReport {
  /** The method that gave the result. */
  readonly method: ProjectionMethod;
  /** The electrons in the old density. */
  readonly sourceElectrons: number;
  /** Those that the plain projection keeps, before any purification. */
  readonly projectedElectrons: number;
  /** Those that it loses, because the new basis does not span the old orbitals. */
  readonly lostElectrons: number;
  /** The electrons in the result. */
  readonly electrons: number;
  /** tr(D S) of each matrix of the result. */
  readonly electronsBySpin: readonly number[];
  /** The kernels that were used. */
  readonly backend: string;
  /** Warnings. */
  readonly notes: string[];
}

/** A density in the new basis. */
export interface ProjectionResult extends ProjectionReport {
  /** The total density, or that of each spin. */
  readonly densities: readonly CsrMatrix[];
}

/** One matrix of the result. */
export interface ProjectedSpin {
  readonly density: CsrMatrix;
  /** The electrons that the plain projection keeps. */
  readonly kept: number;
  readonly notes: readonly string[];
}

/** A change between common basis sets loses up to two percent. */
const LARGE_LOSS = 0.05;

export function summarize(
  problem: ProjectionProblem,
  spins: readonly ProjectedSpin[],
  how: Pick<ProjectionReport, "method" | "backend" | "notes">,
): ProjectionResult {
  const total = (values: readonly number[]) => values.reduce((a, b) => a + b);
  const { sourceElectrons = total(problem.electrons) } = problem;
  const projectedElectrons = total(spins.map(({ kept }) => kept));
  const lostElectrons = sourceElectrons - projectedElectrons;
  const electronsBySpin = spins.map(({ density }) => traceOfProduct(density, problem.overlap).re);
  const notes = new Set([...how.notes, ...spins.flatMap((spin) => spin.notes)]);
  if (lostElectrons > LARGE_LOSS * sourceElectrons) {
    const [lost, all] = [lostElectrons, sourceElectrons].map((count) => Number(count.toFixed(3)));
    notes.add(
      `The new basis has lost ${lost} of the ${all} electrons, so the guess may be poor: check that the atoms have not moved far`,
    );
  }
  return {
    ...how,
    densities: spins.map(({ density }) => density),
    sourceElectrons,
    projectedElectrons,
    lostElectrons,
    electrons: total(electronsBySpin),
    electronsBySpin,
    notes: [...notes],
  };
}
