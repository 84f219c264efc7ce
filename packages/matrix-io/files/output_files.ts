import type { RunControls } from "@fermikit/blacs-grid";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { chunksOf, shareOf } from "../bytes/streams.ts";
import { outputFormatOf, writeMatrix, type WriteOptions } from "../write/write_matrix.ts";
import { breathe } from "./_breathe.ts";
import { reasonOf } from "./_system_error.ts";

/** What a file is to hold. */
export type FileContent = string | Uint8Array | ReadableStream<Uint8Array>;

interface Target {
  /** As the user gave it. */
  readonly path: string;
  /** Absolute, past any link. */
  readonly real: string;
  /** A device or pipe, which is written directly since it must not be replaced. */
  readonly special: boolean;
  /** Where it is open already. */
  readonly descriptor?: number;
}

/** A file that the shell has opened as one of these must be continued, not replaced. */
const STANDARD_STREAMS = new Map([["/dev/stdout", 1], ["/dev/stderr", 2]]);

function refusal(path: string, cause: string): RangeError {
  return new RangeError(`Cannot write ${path}: ${cause}, choose another output`);
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw refusal(path, reasonOf(error));
  }
}

function quietly(action: () => void): void {
  try {
    action();
  } catch {
    // Cleaning up must not hide the failure that led to it.
  }
}

function temporaryIn(folder: string): string {
  return join(folder, `.fermikit-${Math.random().toString(36).slice(2)}.tmp`);
}

/** The folders above `path` that do not exist, outermost first. */
function missingFolders(path: string): string[] {
  const parent = dirname(path);
  return parent === path || fs.existsSync(parent) ? [] : [...missingFolders(parent), parent];
}

function checkTarget(path: string, inputs: readonly string[]): Target {
  if (path === "" || path.endsWith("/")) throw refusal(`"${path}"`, "it is not the name of a file");
  const statOf = (name: string) =>
    writing(path, () => fs.statSync(name, { throwIfNoEntry: false }));
  // Resolved first, since "missing/../H.mtx" does not exist and yet leads to H.mtx.
  const name = fs.existsSync(path) ? path : resolve(path), stats = statOf(name);
  if (stats?.isDirectory()) throw refusal(path, "it is a folder, not a file");
  if (stats) writing(path, () => fs.accessSync(name, fs.constants.W_OK));
  if (stats && !stats.isFile()) return { path, real: name, special: true };

  const real = stats ? writing(path, () => fs.realpathSync(name)) : name;
  const input = stats && inputs.find((input) => {
    const other = statOf(input);
    return other?.isFile() &&
      (stats.ino
        ? other.dev === stats.dev && other.ino === stats.ino
        : fs.realpathSync(input) === real);
  });
  if (input) throw refusal(path, `it would overwrite the input ${input}`);
  if (STANDARD_STREAMS.has(path)) {
    return { path, real, special: true, descriptor: STANDARD_STREAMS.get(path) };
  }
  // Only an attempt tells: permission bits say nothing of a read-only mount, or to root.
  const probe = temporaryIn(dirname(missingFolders(real)[0] ?? real));
  try {
    writing(path, () => fs.writeFileSync(probe, "?", { flag: "wx" }));
  } finally {
    quietly(() => fs.unlinkSync(probe));
  }
  return { path, real, special: false };
}

/**
 * Files that appear together and whole, or not at all.
 *
 * @example
 * ```ts
 * import { OutputFiles } from "@fermikit/matrix-io/files";
 * import { assertEquals } from "@std/assert";
 *
 * const folder = Deno.makeTempDirSync();
 * const output = new OutputFiles([`${folder}/results/result.json`]); // before the computation
 * await output.write(["{}\n"]);
 * assertEquals(Deno.readTextFileSync(`${folder}/results/result.json`), "{}\n");
 * Deno.removeSync(folder, { recursive: true });
 * ```
 */
export class OutputFiles {
  readonly #targets: Target[];
  /** What `discard` must undo, in the order it was done. */
  #undo: (() => void)[] = [];
  #discarded = false;

  /**
   * Checks that the paths can be written, and leaves nothing on the disk.
   *
   * @throws {RangeError} If a path is unwritable, a folder, given twice or one of `inputs`.
   */
  constructor(paths: readonly string[], options: { readonly inputs?: readonly string[] } = {}) {
    this.#targets = paths.map((path) => checkTarget(path, options.inputs ?? []));
    const seen = new Set<string>();
    for (const { path, real, special } of this.#targets) {
      if (seen.has(real) && !special) throw refusal(path, "it is named for two outputs");
      seen.add(real);
    }
  }

  /**
   * Writes one content for each path under temporary names, creating missing folders, then renames
   * them all. After a failure or an abort, nothing new is left and older files are as they were.
   */
  async write(contents: readonly FileContent[], controls: RunControls = {}): Promise<void> {
    const targets = this.#targets, total = targets.length;
    if (contents.length !== total) {
      throw new RangeError(
        `Cannot write ${contents.length} contents to ${total} files: give one for each`,
      );
    }
    this.#discarded = false;
    try {
      const staged: string[] = [];
      for (const [done, target] of targets.entries()) {
        const report = (share: number): void =>
          controls.onProgress?.({ stage: "writing", done: done + share, total });
        report(0);
        staged.push(await this.#stage(target, contents[done], report, controls.signal));
      }
      this.#checkLive(controls.signal);
      targets.forEach(({ path, real, special }, index) => {
        if (special) return;
        writing(path, () => fs.renameSync(staged[index], real));
        this.#undo.push(() => fs.unlinkSync(real));
      });
      this.#undo = [];
    } catch (error) {
      this.discard();
      throw error;
    }
    controls.onProgress?.({ stage: "writing", done: total, total });
  }

  /** Ends a write under way and removes what it made. It is synchronous, for a signal handler. */
  discard(): void {
    this.#discarded = true;
    this.#undo.splice(0).reverse().forEach(quietly);
  }

  #checkLive(signal?: AbortSignal): void {
    signal?.throwIfAborted();
    if (this.#discarded) throw new DOMException("The output was discarded", "AbortError");
  }

  /** Writes one file and returns its temporary name. */
  async #stage(
    { path, real, special, descriptor: open }: Target,
    content: FileContent,
    report: (share: number) => void,
    signal?: AbortSignal,
  ): Promise<string> {
    this.#checkLive(signal);
    for (const folder of missingFolders(real)) {
      writing(path, () => fs.mkdirSync(folder, { recursive: true }));
      this.#undo.push(() => fs.rmdirSync(folder));
    }
    const temporary = special ? real : temporaryIn(dirname(real));
    const descriptor = open ?? writing(path, () => fs.openSync(temporary, special ? "w" : "wx"));
    if (!special) this.#undo.push(() => fs.unlinkSync(temporary));
    try {
      const data = typeof content === "string" ? new TextEncoder().encode(content) : content;
      for await (const chunk of data instanceof Uint8Array ? [data] : chunksOf(data)) {
        for (let at = 0; at < chunk.length;) {
          const length = Math.min(chunk.length - at, 1 << 24);
          at += writing(path, () => fs.writeSync(descriptor, chunk, at, length));
          await breathe();
          this.#checkLive(signal);
        }
        const share = shareOf(data);
        if (share > 0 && share < 1) report(share);
      }
    } finally {
      if (open === undefined) writing(path, () => fs.closeSync(descriptor));
    }
    return temporary;
  }
}

/** Writes one matrix, whole or not at all. The format defaults to that of the name, else `mtx`. */
export async function writeMatrixFile(
  path: string,
  matrix: CsrMatrix,
  options: WriteOptions & RunControls = {},
): Promise<void> {
  const format = options.format ?? outputFormatOf(path);
  await new OutputFiles([path]).write([writeMatrix(matrix, { ...options, format })], options);
}
