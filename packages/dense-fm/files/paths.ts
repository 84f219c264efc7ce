import { serialGrid } from "../matrix/_layout.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { readFromRoot, writeFromRoot } from "./_on_root.ts";
import { decodeMatrix, type DecodeOptions } from "./decode.ts";
import { encodeMatrix, type EncodeOptions } from "./encode.ts";

/** Writes a file from rank 0, in Deno or Node. It appears whole or not at all. */
export function saveMatrix(A: DenseMatrix, path: string, options?: EncodeOptions): void {
  writeFromRoot(A.grid.communicator, path, (write) => encodeMatrix(A, write, options));
}

/** Reads a file of {@link saveMatrix} from rank 0, in Deno or Node. */
export function loadMatrix(path: string, options: DecodeOptions = {}): DenseMatrix {
  const { communicator } = options.grid ?? serialGrid();
  return readFromRoot(
    communicator,
    path,
    (source) => decodeMatrix(source, { name: path, ...options }),
  );
}
