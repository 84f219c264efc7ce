import type { BackendChoice } from "@fermikit/kernels";
import type { Source } from "@fermikit/matrix-io";
import { moveShells } from "./basis/_move_shells.ts";
import type { Atom } from "./basis/atom.ts";
import { buildBasis, type BuildBasisOptions } from "./basis/basis_set.ts";
import { type Shell, shellOffsets } from "./basis/shell.ts";
import type { TextOptions } from "./formats/_rows.ts";
import { readBasisSet } from "./formats/read_basis_set.ts";
import { readErgoDensity } from "./formats/read_ergo_density.ts";
import { checkWritable, writeErgoDensity } from "./formats/write_ergo_density.ts";
import { readXyz } from "./formats/xyz.ts";
import { type ChargeState, targetElectrons } from "./projection/_electrons.ts";
import { checkElectrons, electronsOf, projectionMatrices } from "./projection/problem.ts";
import type { ProjectionMethod, ProjectionReport } from "./projection/result.ts";
import { projectSparse } from "./projection/sparse.ts";

/** Options of {@linkcode projectDensityFile}. */
export interface ProjectFileOptions extends ChargeState, BuildBasisOptions, TextOptions {
  /** The new geometry, in XYZ format. Default: the old centers. */
  readonly geometry?: Source;
  /** The new basis set, which needs the geometry too. Default: the old shells, on the new atoms. */
  readonly basis?: Source;
  /** Default: purify, but diagonalize at a temperature or where purification finds no gap. */
  readonly method?: ProjectionMethod;
  /** The electronic temperature in hartree. Default 0. */
  readonly kT?: number;
  /** The error that truncation may cause in the occupied space. Default 1e-9. */
  readonly tolerance?: number;
  /** The kernels. Default `"auto"`. */
  readonly backend?: BackendChoice;
}

/** What {@linkcode projectDensityFile} returns. */
export interface ProjectFileResult extends ProjectionReport {
  /** The new density file, in Ergo's format and order of shells. */
  readonly bytes: Uint8Array;
  /** The functions of the new basis. */
  readonly size: number;
  /** The functions of the old basis. */
  readonly sourceSize: number;
}

const METHODS: readonly ProjectionMethod[] = ["purify", "diagonalize", "none"];

/**
 * Makes a starting guess for Ergo, in a new basis or geometry, from one of its density files.
 *
 * @example Helium into a basis of two functions
 * ```ts
 * import { projectDensityFile, writeErgoDensity } from "@fermikit/density-projection";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const saved = writeErgoDensity({
 *   shells: [{ center: [0, 0, 0], angularMomentum: 0, exponents: [1], coefficients: [0.7127] }],
 *   densities: [csrFromDense([[2]])],
 * });
 * const { size, electrons } = await projectDensityFile(saved, {
 *   geometry: new Blob(["1\nhelium\nHe 0 0 0"]),
 *   basis: new Blob(["He S\n 2.0 1.0\nHe S\n 0.5 1.0"]),
 * });
 * assertEquals(size, 2);
 * assertAlmostEquals(electrons, 2, 1e-9);
 * ```
 */
export async function projectDensityFile(
  density: Source,
  options: ProjectFileOptions = {},
): Promise<ProjectFileResult> {
  const { method, kT, backend, onProgress, signal } = options;
  if (method !== undefined && !METHODS.includes(method)) {
    throw new RangeError(`Cannot project by "${method}": choose ${METHODS.join(", ")}`);
  }
  const source = await readErgoDensity(density);
  const atoms = options.geometry && await readXyz(options.geometry, options);
  const { shells, notes: basisNotes } = await targetBasis(source.shells, atoms, options);
  checkWritable(shells);
  const size = shellOffsets(shells)[shells.length];

  const saved = electronsOf(source, { onProgress, signal });
  const { electrons, notes: electronNotes } = targetElectrons(saved, atoms, options);
  checkElectrons(electrons, size);
  const matrices = projectionMatrices(source, shells, { onProgress, signal });
  const { densities, ...report } = projectSparse({
    ...matrices,
    electrons,
    sourceElectrons: saved.reduce((a, b) => a + b),
  }, {
    purify: method !== "none",
    diagonalize: method === "purify" ? false : method === "diagonalize" || undefined,
    diagonalizeOnFailure: method === undefined,
    subspaceError: options.tolerance,
    kT,
    backend,
    onProgress,
    signal,
  });
  return {
    ...report,
    bytes: writeErgoDensity({ shells, densities }),
    size,
    sourceSize: source.densities[0].rows,
    notes: [...basisNotes, ...electronNotes, ...report.notes],
  };
}

async function targetBasis(
  saved: readonly Shell[],
  atoms: readonly Atom[] | undefined,
  options: ProjectFileOptions,
): Promise<{ shells: readonly Shell[]; notes: string[] }> {
  if (!options.basis) {
    if (options.cartesianD) {
      throw new RangeError("Cannot make the saved d shells Cartesian: name the basis set too");
    }
    return { shells: atoms ? moveShells(saved, atoms) : saved, notes: [] };
  }
  if (!atoms) {
    throw new RangeError(
      "Cannot place a new basis set: a density file names no elements, give the geometry too",
    );
  }
  const basisSet = await readBasisSet(options.basis, options);
  const notes = new Set(
    atoms.flatMap((atom) => basisSet.elements.get(atom.atomicNumber)?.notes ?? []),
  );
  return { shells: buildBasis(atoms, basisSet, options), notes: [...notes] };
}
