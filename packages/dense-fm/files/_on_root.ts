// Files that rank 0 writes or reads for all ranks, which agree on any failure.

import { type Communicator, together } from "@fermikit/blacs-grid";
import type { ByteSource } from "./decode.ts";

/** All ranks run `produce`, and rank 0 calls `write`. The file appears whole or not at all. */
export function writeFromRoot(
  communicator: Communicator,
  path: string,
  produce: (write: (chunk: Uint8Array) => void) => void,
): void {
  const fs = fileSystem();
  const onRoot = <T>(action: () => T) =>
    together(
      communicator,
      () => communicator.rank === 0 ? naming("write", path, action) : undefined,
    );
  const draft = `${path}.${crypto.randomUUID()}.part`;
  let file = onRoot(() => fs.openSync(draft, "wx"));
  try {
    produce((chunk) => naming("write", path, () => fs.writeFileSync(file!, chunk)));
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

/** All ranks run `consume`, and rank 0 gets the file's bytes. */
export function readFromRoot<T>(
  communicator: Communicator,
  path: string,
  consume: (source: ByteSource | undefined) => T,
): T {
  const fs = fileSystem();
  const file = together(communicator, () => {
    return communicator.rank === 0 ? naming("read", path, () => fs.openSync(path, "r")) : undefined;
  });
  if (file === undefined) return consume(undefined);
  const read = (position: number, length: number) => {
    const bytes = new Uint8Array(length);
    return bytes.subarray(
      0,
      naming("read", path, () => fs.readSync(file, bytes, 0, length, position)),
    );
  };
  try {
    return consume({ size: fs.fstatSync(file).size, read });
  } finally {
    fs.closeSync(file);
  }
}

/** Asked for at run time, so that browsers can load this module. */
function fileSystem(): typeof import("node:fs") {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return fs;
  throw new RangeError(
    "Cannot reach files: there is no file system, pass bytes instead",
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
