// What the tests run on each rank.

import type { Communicator } from "@fermikit/blacs-grid";
import { readRows } from "../files/mod.ts";
import { entriesOf, type Entry } from "./models.ts";

/** The entries that this rank gets, with their global rows. */
export function ownEntries(communicator: Communicator, path: string): Entry[] {
  const { local, rowOffsets } = readRows(path, communicator).matrix;
  return entriesOf(local).map((entry) => ({
    ...entry,
    i: entry.i + rowOffsets[communicator.rank],
  }));
}
