import { convertEnergy } from "@fermikit/matrix-io";
import { readMatrixFile } from "@fermikit/matrix-io/files";
import { addCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import type { CaseFiles } from "./_cases.ts";
import type { Comparison } from "./_comparison.ts";
import { RESULTS, type Solved } from "./_solver.ts";

/** The error of the last solve that takes the largest share of what the tolerance allows it. */
export async function worstError(
  name: string,
  { solved, files, tolerance: t, kelvin = 300 }: {
    solved: Solved;
    files: CaseFiles;
    tolerance: number;
    kelvin?: number;
  },
): Promise<Comparison> {
  const { exact } = files, n = exact.size, gap = exact.lumo - exact.homo;
  const [found, expected] = await Promise.all(
    [`${RESULTS}/density.csc`, files.density].map((path) => readMatrixFile(path)),
  );
  const densityError = addCsr(found.matrix, expected.matrix, { beta: -1 }).values.reduce(
    (worst, x) => Math.max(worst, Math.abs(x)),
    0,
  );
  const energy = (
    key: "bandEnergy" | "freeEnergy",
  ): [number, number] => [solved[key] - exact[key], 10 * t * Math.max(Math.abs(exact[key]), n)];
  const errors: Record<string, [error: number, allowed: number]> = {
    P: [densityError, 50 * t],
    N: [solved.electrons - exact.electrons, t * n],
    "band energy": energy("bandEnergy"),
    "free energy": energy("freeEnergy"),
    μ: gap > 40 * convertEnergy(kelvin, { from: "kelvin", to: "hartree" })
      ? [solved.chemicalPotential - (exact.homo + exact.lumo) / 2, gap / 4]
      : [solved.chemicalPotential - exact.chemicalPotential, 3 * t * n / exact.dElectronsDMu],
  };
  const share = ([error, allowed]: [number, number]): number =>
    Number.isNaN(error) ? Infinity : Math.abs(error) / allowed;
  const [[quantity, [error, allowed]]] = Object.entries(errors).sort((a, b) =>
    share(b[1]) - share(a[1])
  );
  return {
    name: `${name}: worst error, in ${quantity}`,
    ours: Math.abs(error),
    peer: allowed,
    peerName: "the promise",
    unit: "",
    target: 1,
  };
}
