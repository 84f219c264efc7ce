import { MAX_ENTRIES } from "../_limits.ts";
import { countEntries } from "../periodic/_images.ts";
import { blochSum } from "../periodic/bloch_sum.ts";
import { countDivisions, gammaMesh } from "../periodic/gamma_mesh.ts";
import { tileSupercell } from "../periodic/tile_supercell.ts";
import type { Operators, PeriodicMatrix, System, Triple, WeightedPoint } from "../types.ts";
import { couplesCells, mapOperators } from "./_layout.ts";

/** How to make a periodic model finite. With neither option it is taken at Γ alone. */
export interface SampleOptions {
  /** Repeats of the cell. The result is one large problem, and counts are per supercell. */
  readonly supercell?: Triple;
  /** Divisions of a Γ-centered k-mesh. Counts stay per cell. */
  readonly kmesh?: Triple;
}

/** Finite matrices, ready for a solver. */
export interface SampledSystem {
  /** The order of every matrix. */
  size: number;
  /** One point of weight 1, or the points of a Brillouin-zone sum. */
  points: WeightedPoint[];
  /** The file's electron count, for the supercell if there is one. */
  electrons?: number;
  /** Atom `a` has the orbitals from `atomOffsets[a]` up to `atomOffsets[a + 1]`. */
  atomOffsets?: Int32Array;
  /** Whether each point stands for −k as well. */
  timeReversal: boolean;
  /** What sampling assumed. The notes of the files are not repeated. */
  notes: string[];
}

/** Entries of all H(k) and S(k) together; each takes 20 bytes. */
const MAX_MESH_ENTRIES = MAX_ENTRIES / 2;

function onMesh(
  model: Operators<PeriodicMatrix>,
  kmesh: Triple,
  timeReversal: boolean,
): WeightedPoint[] {
  const mesh = gammaMesh(kmesh, { timeReversal });
  const sizes = mapOperators(model, (M) => Math.min(countEntries(M), M.size ** 2) + M.size);
  const entries = mesh.length * sizes.hamiltonians.reduce((a, b) => a + b, sizes.overlap ?? 0);
  if (entries > MAX_MESH_ENTRIES) {
    throw new RangeError(
      `Cannot make the k-mesh ${kmesh.join("x")}: its matrices would hold ${entries} entries, ` +
        `above the limit of ${MAX_MESH_ENTRIES}, use a coarser one`,
    );
  }
  return mesh.map((point) => ({ ...point, ...mapOperators(model, (M) => blochSum(M, point.k)) }));
}

function repeatAtoms(offsets: Int32Array, cells: number): Int32Array {
  const atoms = offsets.length - 1;
  return Int32Array.from(
    { length: cells * atoms + 1 },
    (_, a) => Math.floor(a / atoms) * offsets[atoms] + offsets[a % atoms],
  );
}

/**
 * Turns what was read into finite matrices: a periodic model is tiled, summed on a k-mesh or taken
 * at Γ, and anything else is passed on. A real model is summed over only one of k and −k.
 *
 * @example
 * ```ts
 * import { readSystem, sampleSystem } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const chain = "# orbitals 1\n# electrons 1\n0 0 0 0 0 0 1\n1 0 0 0 0 -1 0\n";
 * const system = await readSystem({ hamiltonian: new Blob([chain]) });
 * const { size, electrons } = sampleSystem(system, { supercell: [100, 1, 1] });
 * assertEquals([size, electrons], [100, 100]);
 * ```
 */
export function sampleSystem(system: System, options: SampleOptions = {}): SampledSystem {
  const { supercell, kmesh } = options, { size, electrons, atomOffsets } = system;
  if (supercell && kmesh) {
    throw new RangeError(
      "Cannot use a supercell and a k-mesh together: pass --supercell or --kmesh",
    );
  }
  const cells = countDivisions(supercell ?? kmesh ?? [1, 1, 1], kmesh ? "k-mesh" : "supercell");
  const common = { size, electrons, atomOffsets, timeReversal: false, notes: [] as string[] };

  if (system.kind !== "periodic") {
    if (cells > 1 || (system.kind === "k-points" && (supercell || kmesh))) {
      const holds = system.kind === "single" ? "one matrix, valid at Γ alone" : "fixed k-points";
      throw new RangeError(
        `Cannot apply ${kmesh ? "--kmesh" : "--supercell"}: the input holds ${holds}, ` +
          `drop the option or give H(R) for each cell image`,
      );
    }
    if (system.kind === "k-points") return { ...common, points: system.points };
    return { ...common, points: [{ weight: 1, ...mapOperators(system, (matrix) => matrix) }] };
  }

  if (supercell) {
    return {
      ...common,
      points: [{ weight: 1, ...mapOperators(system, (M) => tileSupercell(M, supercell)) }],
      size: size * cells,
      // Rounded, so that 0.7 electrons in each of 90 000 cells make a whole number.
      electrons: electrons && Number((electrons * cells).toPrecision(15)),
      atomOffsets: atomOffsets && repeatAtoms(atomOffsets, cells),
    };
  }
  if (!kmesh && couplesCells(system)) {
    const advice = system.kmesh ? `--kmesh ${system.kmesh.join("x")} as in the run` : "--kmesh";
    common.notes.push(
      `The model is periodic and was taken at Γ alone; for the crystal pass ${advice}`,
    );
  }
  const timeReversal = system.spin !== "spinor" &&
    [...system.hamiltonians, system.overlap].every((matrix) => matrix?.scalar !== "complex");
  return { ...common, timeReversal, points: onMesh(system, kmesh ?? [1, 1, 1], timeReversal) };
}
