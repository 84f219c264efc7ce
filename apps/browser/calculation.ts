import type { RunControls } from "@fermikit/blacs-grid";
import { Solver } from "@fermikit/density-matrix";
import {
  convertEnergy,
  type EnergyUnit,
  readSystem,
  type Source,
  type Triple,
  writeMatrix,
} from "@fermikit/matrix-io";

/** What the form asks for. */
export interface Request {
  readonly hamiltonian: Source;
  readonly overlap?: Source;
  readonly electrons?: number;
  readonly kelvin?: number;
  readonly unit: EnergyUnit;
  readonly supercell?: Triple;
}

/** What the page shows. */
export interface Outcome {
  readonly figures: Readonly<Record<string, string>>;
  readonly notes: readonly string[];
  readonly plot: Blob;
  readonly density: Blob;
}

/** Browsers end a tab that takes much more. */
const MEMORY_LIMIT = 4e9;
const MOST_WORKERS = 4, DOS_POINTS = 120;

export async function calculate(request: Request, controls: RunControls): Promise<Outcome> {
  const system = await readSystem(request, controls), unit = system.unit ?? request.unit;
  const { electrons, supercell } = request;
  if ((electrons ?? system.electrons) === undefined) {
    throw new RangeError(
      "Cannot fill the levels: the file records no electron count, enter it under Electrons",
    );
  }
  if (system.kind === "k-points" && system.points.length > 1) {
    throw new RangeError(
      "Cannot give one density matrix for several k-points: use the command line",
    );
  }
  const kT = (request.kelvin === undefined ? system.kT : undefined) ??
    convertEnergy(request.kelvin ?? 300, { from: "kelvin", to: unit });

  // Workers share memory, which a page has only if its server isolates it.
  const workers = crossOriginIsolated ? Math.min(navigator.hardwareConcurrency, MOST_WORKERS) : 0;
  const solver = new Solver({ workers, memoryLimit: MEMORY_LIMIT }),
    problem = { system, supercell, electrons, kT };
  try {
    const solution = await solver.solve(problem, { ...controls, matrices: ["density"] });
    const dos = await solver.dos(problem, { ...controls, points: DOS_POINTS });
    const { plotDos } = await import("@fermikit/solver/plots"), { chemicalPotential } = solution;
    return {
      figures: {
        "Fermi level": `${chemicalPotential.toPrecision(9)} ${unit}`,
        "Band energy": `${solution.bandEnergy.toPrecision(10)} ${unit}`,
        Electrons: solution.electrons.toFixed(6),
        Orbitals: `${solution.size}`,
        Method: `${solution.method}, ${
          workers > 0
            ? `on ${workers} workers`
            : "without workers, as this page is not cross-origin isolated"
        }`,
      },
      notes: solution.notes,
      plot: new Blob([plotDos(dos, { unit, chemicalPotential })], { type: "image/svg+xml" }),
      density: await new Response(writeMatrix(solution.density!)).blob(),
    };
  } finally {
    solver.close();
  }
}
