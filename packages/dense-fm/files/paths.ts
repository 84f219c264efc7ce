import { together } from "@fermikit/blacs-grid";
import { serialGrid } from "../matrix/_layout.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { decodeMatrix, type DecodeOptions } from "./decode.ts";
import { encodeMatrix, type EncodeOptions } from "./encode.ts";

/** Writes a file from rank 0, in Deno or Node. It appears whole or not at all. */
export function saveMatrix(A: DenseMatrix, path: string, options?: EncodeOptions): void {
  const fs = fileSystem(), { communicator } = A.grid;
  const onRoot = <T>(action: () => T) =>
    together(
      communicator,
      () => communicator.rank === 0 ? naming("write", path, action) : undefined,
    );
  const draft = `${path}.${crypto.randomUUID()}.part`;
  let file = onRoot(() => fs.openSync(draft, "wx"));
  try {
    encodeMatrix(
      A,
      (chunk) => naming("write", path, () => fs.writeFileSync(file!, chunk)),
      options,
    );
    onRoot(() => {
      fs.closeSync(file!);
      file = undefined;
      fs.renameSync(draft, path);
    });
  } finally {
    if (file !== undefined) fs.closeSync(file);
    if (communicator.rank === 0) fs.rmSync(draft, { force: true });
  }
}

/** Reads a file of {@link saveMatrix} from rank 0, in Deno or Node. */
export function loadMatrix(path: string, options: DecodeOptions = {}): DenseMatrix {
  const fs = fileSystem(), { communicator } = options.grid ?? serialGrid();
  const file = together(communicator, () => {
    return communicator.rank === 0 ? naming("read", path, () => fs.openSync(path, "r")) : undefined;
  });
  if (file === undefined) return decodeMatrix(undefined, { name: path, ...options });
  const read = (position: number, length: number) => {
    const bytes = new Uint8Array(length);
    return bytes.subarray(
      0,
      naming("read", path, () => fs.readSync(file, bytes, 0, length, position)),
    );
  };
  try {
    return decodeMatrix({ size: fs.fstatSync(file).size, read }, { name: path, ...options });
  } finally {
    fs.closeSync(file);
  }
}

/** Asked for at run time, so that browsers can load this module. */
function fileSystem(): typeof import("node:fs") {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return fs;
  throw new RangeError(
    "Cannot reach files: there is no file system, use encodeMatrix or decodeMatrix",
  );
}

function naming<T>(action: string, path: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    const { code, message } = cause as Error & { code?: string };
    throw new RangeError(
      `Cannot ${action} ${path}: ${code ?? message}, check the path and its folder`,
      { cause },
    );
  }
}
