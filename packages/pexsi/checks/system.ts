import type { Communicator } from "@fermikit/blacs-grid";
import type { CsrMatrix, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { COUNT_ROUNDING } from "../statistics/chemical_potential.ts";
import type { PexsiMatrix, System } from "../types.ts";
import { checkNumber } from "./request.ts";

/** Whether the rows of a matrix are spread over ranks. */
export function isDistributed(matrix: PexsiMatrix): matrix is DistributedCsr {
  return "local" in matrix;
}

/** The rows that this rank has. */
export function localPart(matrix: PexsiMatrix): CsrMatrix {
  return isDistributed(matrix) ? matrix.local : matrix;
}

/** Refuses channels that do not belong together, and gives their order and capacity. */
export function checkSystem(
  { channels, spinDegeneracy = 2 }: System<PexsiMatrix>,
  world: Communicator,
): { size: number; spinDegeneracy: number; capacity: number } {
  if (!channels?.length || !channels.every((channel) => channel?.hamiltonian)) {
    throw new RangeError(
      `Cannot solve without a Hamiltonian: give { channels: [{ hamiltonian }] }`,
    );
  }
  checkNumber("spinDegeneracy", spinDegeneracy, "positive");
  const first = channels[0].hamiltonian;
  const size = localPart(first).columns;
  let weights = 0;
  for (const { hamiltonian, overlap = hamiltonian, weight = 1 } of channels) {
    checkNumber("weight", weight, "positive");
    weights += weight;
    for (const matrix of [hamiltonian, overlap]) {
      const { columns } = localPart(matrix);
      if (columns !== size) {
        throw new RangeError(
          `Cannot combine matrices of order ${size} and ${columns}: ` +
            `check that they belong to the same problem`,
        );
      }
      const isOnWorld = !isDistributed(matrix) ||
        matrix.communicator.size === world.size && matrix.communicator.rank === world.rank;
      if (!isOnWorld || isDistributed(matrix) !== isDistributed(first)) {
        throw new RangeError(
          `Cannot mix distributions: give every rank all matrices whole, ` +
            `or spread them all over the solver's ${world.size} rank(s)`,
        );
      }
    }
  }
  // Counts are weighted sums, in which every single level has to show.
  const faint = channels.find(({ weight = 1 }) => weight < 10 * COUNT_ROUNDING * weights * size);
  if (faint) {
    throw new RangeError(
      `Cannot use weight = ${faint.weight ?? 1}: it is lost beside a total of ${weights}, ` +
        `solve that channel on its own at a fixed chemical potential`,
    );
  }
  return { size, spinDegeneracy, capacity: spinDegeneracy * weights * size };
}
