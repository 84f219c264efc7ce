// Which matrix files `solve --out` writes.

import type { Densities, DensityMatrices, Solution } from "@fermikit/density-matrix";
import { OUTPUT_FORMATS, writeMatrix, writePeriodicMatrix } from "@fermikit/matrix-io";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Flags } from "../arguments/flags.ts";
import type { Output } from "../output/outputs.ts";
import { type Input, outputFormat } from "./_input.ts";

const MATRIX_OF_STEM = {
  density: "density",
  "energy-density": "energyDensity",
  "free-energy-density": "freeEnergyDensity",
  "d-density-dt": "dDensityDT",
} as const;
type Stem = keyof typeof MATRIX_OF_STEM;

function stemsOf(flags: Flags): Stem[] {
  const known = Object.keys(MATRIX_OF_STEM) as Stem[], chosen = flags.choices("matrices", known);
  if (chosen || flags.has("format")) flags.require("out");
  return flags.has("out") ? [...new Set(chosen ?? known.slice(0, 3))] : [];
}

/** The matrices to compute. Without `--out` there are none. */
export function writtenMatrices(flags: Flags): (keyof DensityMatrices)[] {
  return stemsOf(flags).map((stem) => MATRIX_OF_STEM[stem]);
}

/** Both spins together and each apart: in real space for a k-mesh, by k-point for a set of them. */
export function matrixOutputs({ system, kmesh }: Input, flags: Flags): Output<Solution>[] {
  const format = outputFormat(flags), { extension } = OUTPUT_FORMATS[format];
  if (kmesh && flags.has("format")) {
    throw flags.refuse(
      "format",
      "with --kmesh the matrices are written by lattice vector as .tsv, leave the option out",
    );
  }
  const spins = system.spin === "collinear" || flags.has("moment")
    ? ["up", "down"] as const
    : undefined;
  const file = (matrix: CsrMatrix, { electrons }: Solution): ReadableStream<Uint8Array> =>
    writeMatrix(matrix, { format, electrons });

  return stemsOf(flags).flatMap((stem): Output<Solution>[] => {
    const name = MATRIX_OF_STEM[stem];
    const path = (spin: string | undefined, ending: string): string =>
      `${flags.text("out")}/${stem}${spin ? `-${spin}` : ""}${ending}`;
    if (system.kind === "k-points" && system.points.length > 1) {
      return system.points.flatMap((_, kPoint) =>
        (spins ?? [undefined]).map((spin): Output<Solution> => [
          path(spin, `-k${kPoint + 1}${extension}`),
          (solution) =>
            file(
              solution.channels.find((c) => c.kPoint === kPoint && c.spin === spin)![name]!,
              solution,
            ),
        ])
      );
    }
    return [undefined, ...spins ?? []].map((spin): Output<Solution> => {
      const part = (solution: Solution): Densities => spin ? solution.spin![spin] : solution;
      return kmesh
        ? [path(spin, ".tsv"), (solution) => writePeriodicMatrix(part(solution).realSpace![name]!)]
        : [path(spin, extension), (solution) => file(part(solution)[name]!, solution)];
    });
  });
}
