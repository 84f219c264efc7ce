import { csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import { shellOffsets } from "../basis/shell.ts";
import {
  buildBasis,
  type ErgoDensity,
  overlapMatrix,
  projectSparse,
  readBasisSet,
  readXyz,
  type Shell,
} from "../mod.ts";
import { file, MINIMAL_BASIS } from "./fixtures.ts";

export async function shellsOf(geometry: string, basis: string): Promise<Shell[]> {
  return buildBasis(await readXyz(file(geometry)), await readBasisSet(file(basis)));
}

/** An idempotent density of water molecules in the minimal basis, which favors oxygen's orbitals. */
export async function waterDensity(geometry: string): Promise<ErgoDensity> {
  const shells = await shellsOf(geometry, MINIMAL_BASIS), offsets = shellOffsets(shells);
  const n = offsets[shells.length], values = new Float64Array(n);
  // Hydrogen's shell is the first of the set.
  shells.forEach((shell, s) => values.fill(shell.id === 1 ? 0.3 : 2, offsets[s], offsets[s + 1]));
  const overlap = overlapMatrix(shells);
  const weights = { ...csrIdentity(n), values };
  const { densities } = projectSparse({
    densities: [weights],
    crossOverlap: overlap,
    overlap,
    electrons: [10 * n / 7],
  });
  return { shells, densities };
}
