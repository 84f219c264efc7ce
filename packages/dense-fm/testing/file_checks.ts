// Files, written and read by rank 0.

import { ProcessGrid } from "@fermikit/blacs-grid";
import { assertEquals, assertThrows } from "@std/assert";
import { loadMatrix, saveMatrix } from "../files/mod.ts";
import type { Setting } from "./setting.ts";

export const FILE_CHECKS: Record<string, (setting: Setting) => void> = {
  "a file of either format and precision reads back exactly on another grid"(setting) {
    const { communicator, columns } = setting.grid, root = communicator.rank === 0;
    const grid = new ProcessGrid(communicator, { rows: columns });
    const folder = communicator.broadcastValue(root ? Deno.makeTempDirSync() : "", 0);
    const path = `${folder}/A`;
    try {
      for (const format of ["binary", "text"] as const) {
        for (const precision of ["double", "single"] as const) {
          const A = setting.random(11, 6, { precision });
          saveMatrix(A, path, { format, comment: "two\nlines" });
          const B = loadMatrix(path, { grid, blockSize: 2 });
          assertEquals([B.rows, B.scalar, B.precision], [11, A.scalar, precision]);
          assertEquals(B.toColumnMajor(), A.toColumnMajor());
        }
      }
      if (root) Deno.truncateSync(path, 400);
      assertThrows(() => loadMatrix(path, { grid }), RangeError, `${path}: it is truncated`);
      assertThrows(() => loadMatrix(`${folder}/B`, { grid }), RangeError, `${folder}/B`);
      assertThrows(() => saveMatrix(setting.random(3), `${folder}/no/A`), RangeError, "no/A");
      assertThrows(() => saveMatrix(setting.random(3).fill(NaN), `${folder}/B`), RangeError, "NaN");
      if (root) assertEquals([...Deno.readDirSync(folder)].map(({ name }) => name), ["A"]);
    } finally {
      if (root) Deno.removeSync(folder, { recursive: true });
    }
  },
};
