import type { System } from "@fermikit/matrix-io";
import type { Flags } from "../arguments/flags.ts";
import { figure } from "../output/text.ts";
import { memoryLimit } from "./_machine.ts";

/** Any work on a matrix makes at least one copy of it. */
const COPIES = 2;
/** Bytes of an index with a real or a complex value, and of the objects around one H(k). */
const ENTRY_BYTES = { real: 12, complex: 20 }, MATRIX_BYTES = 1000;

/** Refuses a supercell or k-mesh whose matrices alone would not fit in memory. */
export function checkSampling(system: System, flags: Flags): void {
  const option = flags.has("kmesh") ? "kmesh" : "supercell", repeats = flags.repeats(option);
  if (system.kind !== "periodic" || !repeats) return;
  let perCell = 0;
  for (const { images, size, scalar } of [system.hamiltonians, system.overlap ?? []].flat()) {
    const entries = images.reduce((sum, { matrix }) => sum + matrix.columnIndices.length, 0);
    // A real model needs only one of k and −k.
    const share = scalar === "real" ? 0.5 : 1;
    perCell += option === "kmesh"
      ? share * (Math.min(entries, size ** 2) * ENTRY_BYTES.complex + MATRIX_BYTES)
      : entries * ENTRY_BYTES[scalar];
  }
  const bytes = COPIES * perCell * repeats[0] * repeats[1] * repeats[2];
  const limit = memoryLimit() ?? Infinity;
  if (bytes <= limit) return;
  throw flags.refuse(
    option,
    `its matrices need ${figure(bytes / 1e9, 2)} GB of memory and the limit is ` +
      `${figure(limit / 1e9, 2)} GB, use a smaller one`,
  );
}
