import { serialCommunicator } from "@fermikit/blacs-grid";
import { readFromRoot, writeFromRoot } from "@fermikit/dense-fm/internal";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockFileOptions, decodeBlockMatrix } from "./decode.ts";
import { encodeBlockMatrix } from "./encode.ts";

/** Writes a file from rank 0, in Deno or Node. It appears whole or not at all. Collective. */
export function saveBlockMatrix(A: BlockMatrix, path: string): void {
  writeFromRoot(A.layout.grid.communicator, path, (write) => encodeBlockMatrix(A, write));
}

/** Reads a file of {@linkcode saveBlockMatrix} onto any grid, in Deno or Node. Collective. */
export function loadBlockMatrix(path: string, options: BlockFileOptions = {}): BlockMatrix {
  const communicator = (options.layout?.grid ?? options.grid)?.communicator ?? serialCommunicator();
  return readFromRoot(
    communicator,
    path,
    (source) => decodeBlockMatrix(source, { name: path, ...options }),
  );
}
