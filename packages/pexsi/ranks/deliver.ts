import type { PackedMatrix } from "@fermikit/selinv";
import { isDistributed } from "../checks/system.ts";
import type { PexsiMatrix } from "../types.ts";
import type { LoadedChannel, LoadedSystem } from "./workspace.ts";

/**
 * Adds up the groups' parts of a matrix, which are overwritten, and hands it out in the form that
 * the channel came in. With a root, whole matrices go to that rank alone.
 */
export function deliver(
  { groups, size }: LoadedSystem,
  { pencil, given: { hamiltonian } }: LoadedChannel,
  { part, root }: { part: PackedMatrix; root?: number },
): PexsiMatrix | undefined {
  const { across, ranksPerPole } = groups;
  if (isDistributed(hamiltonian)) {
    across.reduce(part.values, "sum", 0);
    const local = groups.index === 0 ? pencil.toDistributed(part, groups.rowOffsets(size)).local : {
      rows: 0,
      columns: size,
      scalar: part.scalar,
      rowStarts: new Int32Array(1),
      columnIndices: new Int32Array(0),
      values: new Float64Array(0),
    };
    return groups.fromFirstGroup(local, hamiltonian.rowOffsets);
  }
  if (root === undefined) {
    across.allReduce(part.values, "sum");
    return pencil.toCsr(part);
  }
  const group = Math.floor(root / ranksPerPole);
  across.reduce(part.values, "sum", group);
  return group === groups.index ? pencil.toCsr(part, { root: root % ranksPerPole }) : undefined;
}
