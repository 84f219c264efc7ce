import type { Communicator } from "@fermikit/blacs-grid";
import { prepareProjection, projectDense, type ProjectionProblem, projectSparse } from "../mod.ts";
import { assertMatricesClose, ERGO_BASIS, waterChain } from "./fixtures.ts";
import { shellsOf, waterDensity } from "./saved_density.ts";

/** From the minimal basis to the larger one. */
export async function chainProblem(
  molecules: number,
  electrons = [10 * molecules],
): Promise<ProjectionProblem> {
  const geometry = waterChain(molecules);
  return prepareProjection(await waterDensity(geometry), {
    shells: await shellsOf(geometry, ERGO_BASIS),
    electrons,
  });
}

/** Both routines on the ranks give what one rank gives alone. */
export function projectOnRanks(communicator: Communicator, problem: ProjectionProblem): number {
  const { densities } = projectDense(problem);
  assertMatricesClose(projectDense(problem, { communicator }).densities, densities, 1e-10);
  const sparse = projectSparse(problem, { communicator });
  assertMatricesClose(sparse.densities, densities, 1e-8);
  return sparse.electrons;
}
