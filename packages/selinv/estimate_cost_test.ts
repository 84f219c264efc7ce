import { type Communicator, serialCommunicator } from "@fermikit/blacs-grid";
import { sampleSystem } from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { assert, assertAlmostEquals, assertThrows } from "@std/assert";
import { cellPath } from "@testing/resources.ts";
import { layOut } from "./layout/_fronts.ts";
import { analyze, estimateCost } from "./mod.ts";
import { pencilPattern } from "./internal.ts";

/** A layout reads only the rank and size of a communicator. */
function place(rank: number, size: number): Communicator {
  return Object.create(serialCommunicator(), { rank: { value: rank }, size: { value: size } });
}

Deno.test("ranks share the factor of a graphene sheet evenly, as estimateCost() foresees", async () => {
  const system = await readSystemFiles({ hamiltonian: cellPath("graphene") });
  const [point] = sampleSystem(system, { supercell: [24, 24, 1] }).points;
  const analysis = analyze(pencilPattern({ hamiltonian: point.hamiltonians[0] }));
  for (const [rows, columns] of [[1, 1], [1, 2], [2, 2], [2, 3]]) {
    const ranks = rows * columns;
    const layouts = Array.from({ length: ranks }, (_, rank) =>
      layOut(analysis, {
        communicator: place(rank, ranks),
        rowCommunicator: place(rank % columns, columns),
        columnCommunicator: place(Math.floor(rank / columns), rows),
      }, 64));
    const fullest = Math.max(...layouts.map((layout) => layout.upperSize));
    assert(fullest < 1.25 * analysis.factorNonzeros / ranks);
    const { factorBytes, workspaceBytes } = estimateCost(analysis, { ranks });
    assertAlmostEquals(factorBytes / (16 * fullest), 1, 0.15);
    const workspace = Math.max(
      ...layouts.map((l) => l.workspaceSize + l.mailboxSizes[0] + 5 * l.panelSize),
    );
    assertAlmostEquals(workspaceBytes / (16 * workspace), 1, 0.3);
  }
  assertThrows(() => estimateCost(analysis, { ranks: 0 }), RangeError);
});
